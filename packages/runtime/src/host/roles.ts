// What the runtime needs from a host, as six roles. A host leaves out the optional members that it has no use for, and
// `defaults.ts` says what they then do.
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
  /** The context whose mocks the file sees, and to which its own mocks are added. */
  context: Context;
  /**
   * Whether the runner has loaded the file as a test file. Any other file that mocks is a set-up file if it runs in the
   * root context, and otherwise a helper. Do not cache the answer: a host may know better once the file has run.
   */
  isTestFile(): boolean;
}

/** A compiled file that is running. */
export interface Caller extends Origin, Placement {
  info: FileInfo;
  /** How its own imports load. */
  kind: LoadKind;
}

/** A loaded module, wrapped in an object. A bare namespace with an export named `then` would pass for a promise. */
export interface Loaded {
  exports: unknown;
}

/** Turns the paths that users write into ids. */
export interface Resolver {
  /** A bundle has no paths at run time, so there a module that has loaded is known by its exports. */
  identifies?: { by: 'path' } | { by: 'exports'; idOf(exports: unknown): string | undefined };
  /** Throws the host's own error if the path leads nowhere. */
  resolve(specifier: string, from: Origin, kind: LoadKind): string;
  /**
   * True where an ES module cannot import itself to get its own namespace, as under Jest. The runtime then matches each
   * namespace that an importer gets to its module, by comparing `urlOf` with `import.meta.url`.
   */
  readonly pairsByUrl?: boolean;
  /** The `import.meta.url` of the module at this path. Needed only with `pairsByUrl`. */
  urlOf?(specifier: string, from: Origin): string | undefined;
  /** Throws if the host cannot give this file a virtual mock, which is one of a module that does not exist. */
  checkVirtual?(caller: Caller, specifier: string): void;
  /** Called when two mocked paths resolve to one id. Throws if the user must have meant two modules. */
  checkSameModule?(id: string, one: WrittenPath, other: WrittenPath): void;
  /**
   * Called before an import gets the real module, or the mock that was made with the path `mocked`. Throws if the host
   * has dropped a query that matters, as Jest does with `./a.svg?raw`.
   */
  checkQuery?(id: string, path: WrittenPath, mocked?: string): void;
  manualMockOf(id: string, specifier: string, from: Origin): string | undefined;
  /** For a path that does not resolve: similar paths that do, to suggest in the error. */
  neighbours?(specifier: string, from: Origin): string[];
}

/** Runs modules, and hands out stand-ins for the mocked ones. */
export interface Loader {
  /** Whether importing a name that does not exist is an error. */
  checksImportedNames?: boolean;
  /** Whether an import of CommonJS heeds its `__esModule` flag, as Babel's does and Node's does not. */
  heedsEsModuleFlag?: boolean;
  /** Called as each compiled file starts. A test file is known by who loaded it, and never by its name. */
  place(info: FileInfo): Placement;
  /** The mocks of this id have changed: start or stop handing out a stand-in for it. */
  refresh?(id: string): void;
  /** True for a module that the host loads only under its own id, so that no test file can have a copy of it. */
  cannotCopy?(id: string): boolean;
  /**
   * The packages' modules that got one of these real modules for an earlier test file, and so need a copy to see its
   * mock.
   */
  packagesHolding?(ids: string[]): string[];
  /** Whether `importWith` and `importActual`, called in this file, load the module by an import or a `require`. */
  kindFor?(id: string, caller: Caller): LoadKind;
  /** Throws unless the host can load fresh copies for `importWith` (an import) or `requireWith` (a `require`). */
  checkFresh?(kind: LoadKind): void;
  /** Imports the module as the context sees it: a stand-in, a copy or the shared one. `real` skips its mock. */
  importIn(context: Context, id: string, real: boolean): Promise<Loaded>;
  /** Requires the context's own copy of the module. If it needs none, this returns `shared()`. */
  requireIn?(context: Context, id: string, shared: () => unknown): unknown;
  requireReal(id: string): unknown;
  /** Called before each `import()` in compiled code. If it returns a promise, that takes the place of the import. */
  beforeImport?(caller: Caller, specifier: string, start?: StartImport): Promise<Loaded> | undefined;
  /** Called with the promise of each `import()` that `beforeImport` did not replace. */
  duringImport?(caller: Caller, loading: Promise<unknown>): void;
}

/** Reads modules without running them. Each answer is undefined where the host cannot tell. */
export interface Inspector {
  /** False if the host knows a module only after `explore` has fetched its details, as from Vite's server. */
  answersAtOnce?: boolean;
  /** Fetches the outline of a module, and those of all that it imports, directly or not. */
  explore?(id: string): Promise<void> | undefined;
  /** Resolves paths that may not be written in the file `from`, and then explores the modules that they lead to. */
  explorePaths?(specifiers: string[], from: string, virtual: boolean): Promise<void> | undefined;
  exportsOf(id: string): ExportList | undefined;
  /** Undefined for a file that the plugin does not compile, unless `force` is set. */
  outlineOf(id: string, force: boolean): Outline | undefined;
  /** A cheap check for an export named `then`. False is certain, and true is not. */
  mayBeThenable(id: string): boolean;
}

export type MakeFn = (implementation?: AnyFunction) => MockFunction;

/** Holds one object of state for each mock function. jest-mock changes that object in place. */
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
   * Whether the running code may be in the body of a `describe` that the host has not reported to the coordinator.
   * Undefined if the host cannot tell such a body from a test.
   */
  isInUnreportedBlock(): boolean | undefined;
  /** Calls back when the test file has ended. An error that the callback throws fails the file. */
  onFileEnd(callback: () => void): void;
  /** Called when the API loads a project file. The runner's search for related tests may miss such a load. */
  noteLoadByApi?(id: string, caller: Caller, path: string): void;
  /** Called when an environment variable is patched, since test files that run at the same time may share it. */
  noteVariablePatched?(name: string): void;
}

/** How Liveseam is switched on for the tool that is running. */
export interface SetUp {
  /** For a tool under which no set-up can work: says why, and what to do instead. */
  obstacle?(): string | undefined;
  /** What the user must do so that a file is compiled. */
  remedy(): string;
  /**
   * For exports that come from no compiled file: the project's file that they come from, so that the user can be
   * warned. Undefined if the user has left that file out on purpose. `id` is where their import led, if that is known.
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

/** What the runtime needs from the platform: Node, or a browser. */
export interface System {
  /** The exports objects of a built-in and of its subpaths (`fs/promises`). The loader and the runner share these. */
  builtinsAt(specifier: string): object[];
  /**
   * Makes a built-in's property read as `patched()` in the user's packages, and in no other code. `entries` gives the
   * ids of the package files that compiled code has imported. Returns a function that undoes this.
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
  /** Settles as the promise does, but rejects once that can never happen. `errorFor` gets a phrase for the state. */
  failIfStalled<Value>(promise: Promise<Value>, errorFor: (state: string) => Error): Promise<Value>;
}

/**
 * Makes copies of modules. A host passes the runtime's own `copies`, unless it can make none and need not hold that
 * code.
 */
export interface Copies {
  plan(context: Context, id: string): unknown;
  importWith(caller: Caller, ...args: unknown[]): unknown;
  requireWith(caller: Caller, ...args: unknown[]): unknown;
}

export interface Host {
  copies: Copies;
  resolver: Resolver;
  loader: Loader;
  inspector: Inspector;
  runner: Runner;
  setUp: SetUp;
  system: System;
}
