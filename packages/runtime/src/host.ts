// What the runtime needs from whatever resolves and loads modules. An id is the host's one name for a
// module: a file's path, `node:fs`, or `virtual:` and a name.
import {
  asksForDebug,
  type ExportList,
  type FileInfo,
  type LoadKind,
  type Outline,
  type Require,
  type StartImport,
} from '@liveseam/protocol';
import type { Importer } from './importer';
import type { Context } from './registry';
import type { Scope } from './scope';
import type { Mock as MockFunction } from './types';
import type { AnyFunction } from './values';

/** A file from which paths resolve. */
export interface Origin {
  file: string;
  meta?: ImportMeta;
  require?: Require;
}

/** Keeps a namespace with a `then` export from being taken for a promise. */
export interface Loaded {
  exports: unknown;
}

export interface FlowStorage {
  run<Result>(scope: Scope, callback: () => Result): Result;
  getStore(): Scope | undefined;
  disable(): void;
}

export interface Host {
  fn(implementation?: AnyFunction): MockFunction;
  /** Gives the id of a file that starts to run, and whose mocks it sees. */
  place(info: FileInfo): { file: string; context: Context };
  /** Throws the host's own error if the path leads nowhere. */
  resolve(specifier: string, from: Origin, kind: LoadKind): string;
  /** For hosts with no resolver at run time: the id of the module that has these exports. */
  idOf?(exports: unknown): string | undefined;
  /** The id of a module that does not exist. */
  virtualId(specifier: string, from: Origin): string;
  /** Throws if the host cannot mock such a module for this file. */
  checkVirtual?(importer: Importer, specifier: string): void;
  /** The mocks of this id have changed: start or stop handing out a stand-in for it. */
  refresh(id: string): void;

  /** The context's instance of a module. With `real`, whether or not it is mocked. */
  importIn(context: Context, id: string, real: boolean): Promise<Loaded>;
  /** The context's own copy of a module if it has one, else what `shared` gives. */
  requireIn(context: Context, id: string, shared: () => unknown): unknown;
  requireReal(id: string): unknown;
  /** How `importWith` and `importActual` load a module for this file. */
  kindFor(id: string, importer: Importer): LoadKind;
  /** Throws unless the host can load fresh copies in this way. */
  checkFresh(kind: LoadKind): void;
  /** Called before each import() of compiled code. May load the module instead of it. */
  beforeImport?(importer: Importer, specifier: string, start?: StartImport): Promise<Loaded> | undefined;
  /** Told of each import() that it left alone. */
  duringImport?(importer: Importer, loading: Promise<unknown>): void;
  /** For hosts on which a module cannot import itself: the `import.meta.url` that a path leads to. */
  urlOf?(specifier: string, from: Origin): string | undefined;
  /** Whether importing a name that does not exist is an error. */
  checksImportedNames: boolean;
  /** Whether an import of CommonJS heeds its `__esModule` flag, as Babel's does and Node's does not. */
  heedsEsModuleFlag?: boolean;

  /** Fetches what `exportsOf` and `outlineOf` will be asked about a module and all below it. */
  explore?(id: string): Promise<void>;
  exportsOf?(id: string): ExportList | undefined;
  outlineOf?(id: string, force: boolean): Outline | undefined;
  /** Whether a module may have an export named `then`, where that can be told cheaply. */
  mayBeThenable?(id: string): boolean;
  manualMockOf?(id: string, specifier: string, from: Origin): string | undefined;
  /** Paths that a path which does not resolve may have been meant to be. */
  neighbours?(specifier: string, from: Origin): string[];
  /** The exports of a built-in and of those below it (`fs/promises`), which must never be written to. */
  builtinsAt?(specifier: string): object[];
  isNamespace?(value: unknown): boolean;

  flowStorage?(): FlowStorage;
  /** Calls back once when the runner restores its own spies. */
  onRestoreAll?(callback: () => void): void;
  /** Calls back when the test file has ended. An error that the callback throws fails the file. */
  onFileEnd?(callback: () => void): void;
  jestObject?(importer: Importer, actuals: string[]): object;
  env(name: string): string | undefined;
  warn(message: string): void;
}

export let host: Host;

export function useHost(next: Host): void {
  host = next;
}

export function debug(describe: () => string): void {
  if (asksForDebug(host.env('DEBUG'))) host.warn(`liveseam: ${describe()}`);
}

export function tryResolve(specifier: string, from: Origin, kind: LoadKind): string | undefined {
  try {
    return host.resolve(specifier, from, kind);
  } catch {
    return undefined;
  }
}
