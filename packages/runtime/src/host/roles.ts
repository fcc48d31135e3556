// What the runtime needs from whatever resolves and loads modules. A host fills every role in full.
import type { ExportList, FileInfo, LoadKind, Outline, Require, StartImport } from '@liveseam/protocol';
import type { Mock as MockFunction } from '../support/public-types';
import type { AnyFunction } from '../support/values';
import type { Context } from './context';

/** A file from which paths resolve. */
export interface Origin {
  file: string;
  meta?: ImportMeta;
  require?: Require;
}

export interface WrittenPath {
  specifier: string;
  from: Origin;
}

/** What a host knows of a file that starts to run. */
export interface Placement {
  file: string;
  /** Whose mocks it sees, and who gets its own. */
  context: Context;
  /**
   * Whether the runner has loaded it as a test file. Any other file works for the context that it runs in: as a set-up
   * file in the root, else as a helper. Ask when it matters: a host may learn better once the file has run.
   */
  isTestFile(): boolean;
}

/** A compiled file that is running. */
export interface Caller extends Origin, Placement {
  info: FileInfo;
  /** How its own imports load. */
  kind: LoadKind;
}

/** Keeps a namespace with a `then` export from being taken for a promise. */
export interface Loaded {
  exports: unknown;
}

/** Tells which module is meant. */
export interface Resolver {
  /** A bundle has no paths at run time, so there a module that has loaded is known by its exports. */
  identifies?: { by: 'path' } | { by: 'exports'; idOf(exports: unknown): string | undefined };
  /** Throws the host's own error if the path leads nowhere. */
  resolve(specifier: string, from: Origin, kind: LoadKind): string;
  /** Whether ES modules cannot import themselves, so that each must be paired with its namespace by its URL. */
  readonly pairsByUrl?: boolean;
  /** The `import.meta.url` that a path leads to. */
  urlOf?(specifier: string, from: Origin): string | undefined;
  /** Throws if the host cannot mock a module that does not exist for this file. */
  checkVirtual?(caller: Caller, specifier: string): void;
  /** Two paths that are both mocked have led to one id. Throws if the user must have meant two modules. */
  checkSameModule?(id: string, one: WrittenPath, other: WrittenPath): void;
  /** A path is about to get the mock of `mocked`, or else the real module. Throws if the host has lost its query. */
  checkQuery?(id: string, path: WrittenPath, mocked?: string): void;
  manualMockOf(id: string, specifier: string, from: Origin): string | undefined;
  /** Paths that a path which does not resolve may have been meant to be. */
  neighbours?(specifier: string, from: Origin): string[];
}

/** Runs modules, and hands out stand-ins for the mocked ones. */
export interface Loader {
  /** Whether importing a name that does not exist is an error. */
  checksImportedNames?: boolean;
  /** Whether an import of CommonJS heeds its `__esModule` flag, as Babel's does and Node's does not. */
  heedsEsModuleFlag?: boolean;
  /** Goes by who loaded the file and how, and never by its name. */
  place(info: FileInfo): Placement;
  /** The mocks of this id have changed: start or stop handing out a stand-in for it. */
  refresh?(id: string): void;
  /** True for a module that the host loads only under its own id, so that no test file can have a copy of it. */
  cannotCopy?(id: string): boolean;
  /** How `importWith` and `importActual` load a module for this file. */
  kindFor?(id: string, caller: Caller): LoadKind;
  /** Throws unless the host can load fresh copies in this way. */
  checkFresh?(kind: LoadKind): void;
  /** The context's instance of a module. With `real`, whether or not it is mocked. */
  importIn(context: Context, id: string, real: boolean): Promise<Loaded>;
  /** The context's own copy of a module if it has one, else what `shared` gives. */
  requireIn?(context: Context, id: string, shared: () => unknown): unknown;
  requireReal(id: string): unknown;
  /** Called before each import() of compiled code. May load the module instead of it. */
  beforeImport?(caller: Caller, specifier: string, start?: StartImport): Promise<Loaded> | undefined;
  /** Told of each import() that it left alone. */
  duringImport?(caller: Caller, loading: Promise<unknown>): void;
}

/** Reads modules without running them. Each answer is undefined where the host cannot tell. */
export interface Inspector {
  /** False if it knows of a module only once `explore` has fetched it from elsewhere. */
  answersAtOnce?: boolean;
  /** Fetches what will be asked about a module and all below it. */
  explore?(id: string): Promise<void> | undefined;
  /** The same for what these paths lead to from a file in which they may not be written. */
  explorePaths?(specifiers: string[], from: string, virtual: boolean): Promise<void> | undefined;
  exportsOf(id: string): ExportList | undefined;
  /** Undefined for a file that the plugin does not compile, unless `force` is set. */
  outlineOf(id: string, force: boolean): Outline | undefined;
  /** A cheap first check of whether a module exports `then`. */
  mayBeThenable(id: string): boolean;
}

export type MakeFn = (implementation?: AnyFunction) => MockFunction;

/** Holds one object for each mock function. jest-mock changes that object in place. */
export interface StateStore {
  get(mock: object): object | undefined;
  set(mock: object, state: object): void;
  delete(mock: object): void;
}

/** Where mock functions keep the calls that they have recorded, and the implementations that they were given. */
export type MockState = Record<'records' | 'behaviours', StateStore>;

/** What must happen to our mock functions and patches when the runner clears, resets or restores its own. */
export type CleanUp = Record<'clearAll' | 'resetAll' | 'restoreAll', () => void>;

/** The runner's mock functions and spies. A runner that has none needs only `createFn`. */
export interface MockTools {
  /** Calls `createFn` or `createVitestFn` of the spies package, which may be loaded only now. */
  createFn(state: MockState, nextOrder?: () => number | undefined): MakeFn;
  /** The runner's own function for making mock functions, if those have Jest's API and behaviour. */
  fn?: MakeFn;
  /** Called once, before the members below. From now on the host calls `cleanUp` when the runner cleans up. */
  join?(cleanUp: CleanUp): void;
  /** For a runner that can only be polled: calls `cleanUp` if it has cleared or reset since the last poll. */
  catchUp?(): void;
  /** One of the runner's mock functions, with no recorded calls. The runtime calls it to get a call's number. */
  clearedMock?(): { (): unknown; mock: { invocationCallOrder: number[] } } | undefined;
  /** The runner's `spyOn`, by which the runtime notices a restore. A host without it calls `cleanUp.restoreAll`. */
  spyOn?(object: object, key: string): void;
}

/** The test runner. */
export interface Runner {
  mockTools: MockTools;
  /**
   * Report blocks and tests to the coordinator from now on. This is called again as each compiled file starts.
   * `needsTests` means that `autoRestore` is on, so a runner that cannot be followed is an error.
   */
  follow(request: { isTestFile: boolean; needsTests: boolean }): void;
  /**
   * Whether the running code may be in the body of a block that the host has not reported. Undefined if the host
   * cannot tell such a body from a test.
   */
  isInUnreportedBlock(): boolean | undefined;
  /** Calls back when the test file has ended. An error that the callback throws fails the file. */
  onFileEnd(callback: () => void): void;
  /** A call of the API loads a project file by `path`, which the runner's search for related tests may miss. */
  noteLoadByApi?(id: string, caller: Caller, path: string): void;
  /** A variable of the environment has been patched, which files that run at the same time may see. */
  noteVariablePatched?(name: string): void;
}

/** How Liveseam is switched on for the tool that is running. */
export interface SetUp {
  /** Where no set-up can help: why modules are out of reach under this tool, and what to do instead. */
  obstacle?(): string | undefined;
  /** What the user must do so that a file is compiled. */
  remedy(): string;
  /**
   * For exports that no compiled file has claimed: the project's file that they are from, unless an option or a
   * comment leaves it out. `id` is where their import led, if that is known.
   */
  overlookedFile?(exports: object, id: string | undefined): string | undefined;
}

/** Keeps a value for each async flow, as Node's AsyncLocalStorage does. */
export interface FlowStorage<Value> {
  run<Result>(value: Value, callback: () => Result): Result;
  getStore(): Value | undefined;
  disable(): void;
  /** Gives a function that runs code in the flow that is current now. */
  capture(): <Result>(work: () => Result) => Result;
}

/** What is underneath: Node, or a browser. */
export interface System {
  /** The exports of a built-in and of those below it (`fs/promises`), which the loader and the runner use too. */
  builtinsAt(specifier: string): object[];
  /**
   * Makes a built-in's property give `patched()` to the user's packages, and to no other code. `entries` gives the ids
   * by which compiled code has entered packages. Gives the function that ends this.
   */
  showToPackages(
    property: { holder: object; key: PropertyKey },
    patched: () => unknown,
    entries: () => string[],
  ): () => void;
  /** Undefined where a module's namespace looks like any other object. */
  isNamespace(value: unknown): boolean | undefined;
  /** Whether an import gives this plain object in place of a namespace, as that of "bun" does. */
  isImportedAsItIs(value: unknown): boolean;
  /** Undefined where there is no async context. */
  flowStorage<Value>(): FlowStorage<Value> | undefined;
  env(name: string): string | undefined;
  /** Whether this object holds environment variables, which come into being by assignment. */
  isEnvironment(object: unknown): boolean;
  warn(message: string): void;
  /** Follows a promise, but rejects once that can never settle. `errorFor` gets the words for what has happened. */
  failIfStalled<Value>(promise: Promise<Value>, errorFor: (state: string) => Error): Promise<Value>;
}

export interface Host {
  resolver: Resolver;
  loader: Loader;
  inspector: Inspector;
  runner: Runner;
  setUp: SetUp;
  system: System;
}
