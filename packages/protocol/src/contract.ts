// All that compiled code calls. The plugin and the runtime ship together, so none of this is public.

/** An export's name, or null for the whole module. */
export type ExportName = string | null;

export type Require = ((specifier: string) => unknown) & { resolve(specifier: string): string };

/** Runs an `import()` as the user wrote it. */
export type StartImport = (specifier?: unknown) => Promise<unknown>;

/**
 * A compiled module imports its own namespace by this specifier, where Liveseam's hooks or its Vite plugin resolve it.
 * It is not a URL with a custom scheme, because Node 22 aborts on one inside a module that is loaded by `require()`.
 */
export const SELF_SPECIFIER = 'liveseam/self';

/** Whether an import is of the public API. Under Deno, a package may be named with its registry and its version. */
export const isOurs = (specifier: string | null): boolean =>
  specifier === 'liveseam' || (specifier?.[0] === 'n' && /^npm:liveseam(@[^/]+)?$/.test(specifier));

/** A quick look at whether a file's text may import or require the API. */
export const namesApi = (source: string): boolean => /['"`]liveseam['"`]/.test(source);

/** How a compiled file introduces itself. */
export interface FileInfo {
  /** The build of the plugin that compiled it. */
  build?: string;
  /** Native ESM gives `meta`, CommonJS gives `module` and `require`, a bundle gives `file`. */
  meta?: ImportMeta;
  module?: { exports: unknown; filename: string };
  require?: Require;
  file?: string;
  /** The file's own namespace, on hosts where it can import itself. */
  self?: object;
  /** Paths as the user wrote them, and as a plugin rewrote them. */
  aliases?: [string, string][];
  /** The paths of its `mock` and `unmock` calls that are not hoisted. Null for one that is computed. */
  mockedInPlace?: (string | null)[];
  unusedMocks?: string;
  autoRestore?: true;
  /** Set under the option `internals`: the top-level names that are exported, each with the name of its export. */
  internals?: [string, string][];
}

/**
 * `value` is the binding's real value. `namespace` and `name` identify the binding when an import cycle runs the read
 * before the module has made its lookups.
 */
export type Read = (value: unknown, namespace?: object, name?: ExportName) => unknown;

/** What compiled code asks at each read of a name. */
export interface Reader {
  read: Read;
  /** The same for a value that is about to be called. */
  callee: Read;
}

/** For a top-level name that is not exported. */
export interface Variable extends Reader {
  /** Reports the variable's new `value`. Returns `result`, so that the call can wrap an assignment expression. */
  wrote(result: unknown, value: unknown): unknown;
}

/** One of the first imports of a file with hoisted mocks. It has `start` if it has no names. */
export interface LeadingLoad {
  path: string;
  start?: () => unknown;
}

/** How much of a watched value is compared: only its identity, also its own members, or everything inside it. */
export type WatchDepth = 'identity' | 'members' | 'all';

/** The runtime's records, with the fields that compiled code reads. */
export interface Records {
  file: { self: Records['link']; isTestFile(): boolean };
  link: { exports: unknown };
  request: { specifier: unknown };
}

/** Only code that is compiled for Jest's native ESM mode calls this, so only that host adds it. */
export interface JestContract<File> {
  /** What `jest` stands for. */
  jest(file: File, actuals: string[]): object;
}

/** `file` is undefined when an import cycle calls one of the file's functions before its first statement has run. */
export interface Contract<Own extends Records = Records> {
  /** A file's first statement. */
  enter(info: FileInfo): Own['file'];
  /** For a static import. Without `exports`, the link is filled when the module loads. */
  link(file: Own['file'], specifier: string, ...exports: [unknown] | []): Own['link'];
  reexport(
    file: Own['file'],
    named: [string, Own['link'], ExportName][],
    stars: Own['link'][],
    own: string[],
  ): void;
  lookup(link: Own['link'], name: ExportName): Reader;
  /** For a name that may be a namespace, and of which these members are read or called. */
  member(link: Own['link'], name: ExportName, read: string[], called?: string[]): Reader;
  /**
   * The lookup for a CommonJS file's variable whose value was copied to the exports `names`, or to unknown exports if
   * that list is empty. Unless `isCertain`, the variable or the export may have been reassigned since.
   */
  copied(self: Own['link'], variable: ExportName, names: ExportName[], isCertain: boolean): Reader;
  internal(file: Own['file'], name: string): Variable;
  /** After an assignment to `module.exports`. */
  exported(file: Own['file'], exports: unknown): void;
  /** The exports without our patches, for the write `exports.count++` that a compiler made of an `export let`. */
  unpatched(exports: object): object;
  /**
   * In a cycle, an ES module's functions can run before its lookups exist. So they use `_ls.at[_ls_ready](lookup)`,
   * which needs no branch: `_ls_ready` is undefined until the module's header has set it to `ready`.
   */
  at: Record<'ready' | 'undefined', (lookup: Reader) => Reader>;
  ready: 'ready';
  /** The lookup of a `var` that holds a required module, or a substitute if the `var` is read before it is assigned. */
  orEarly(lookup: Reader | undefined): Reader;

  wrapRequire(file: Own['file'] | undefined, require: Require): Require;
  /** In place of a `require` call whose result is looked up. */
  requireLink(file: Own['file'] | undefined, require: Require, args: unknown[]): Own['link'];
  /** The same around a call that a bundler must find as it was written. */
  required(file: Own['file'] | undefined, specifier: string | null, exports: unknown): Own['link'];
  /** What `require` gives compiled code. */
  value(link: Own['link']): unknown;
  /**
   * The same without patches, for destructuring. The variables' lookups add the patches, so they can also undo them.
   */
  snapshot(link: Own['link']): unknown;
  /** What `import *` and `import()` give, once they have been compiled to `require`. */
  namespace(link: Own['link']): object;
  /** Around a looked-up value that goes to `structuredClone`. */
  cloneable(value: unknown): unknown;

  /** Before an `import()`, which must load the request's `specifier`. */
  request(file: Own['file'] | undefined, specifier: unknown): Own['request'];
  /** Around that `import()`: gives its result as a patchable namespace. */
  imported(request: Own['request'], loading: Promise<unknown>): Promise<unknown>;
  /** Both in one, for a host whose `import()` must be able to wait for the runtime. */
  importing(file: Own['file'] | undefined, specifier: unknown, start: StartImport): Promise<unknown>;

  /**
   * Returns `mock`, `unmock` and `hoisted` for one hoisted call. Its factory can run from `step` on, and `needs` these
   * modules. For a call under a condition, `loadedBefore` are the modules that had to load first.
   */
  hoist(file: Own['file'], line: number, step: number, needs?: string[], loadedBefore?: string[]): object;
  /**
   * Runs those of the imports with no names that may go before the factories. `mocked` has the paths of all the file's
   * hoisted mocks, including those that are not declared yet.
   */
  importFirst(file: Own['file'], step: number, loads: LeadingLoad[], mocked: string[]): Promise<void>;
  requireFirst(file: Own['file'], step: number, loads: LeadingLoad[], mocked: string[]): void;
  /**
   * In a bundle: warns that an import with no names (or for null, a `hoisted` callback) runs after the mocked modules.
   */
  warnOfLateCode(file: Own['file'], path: string | null): void;
  /**
   * Hoisted code has read the expression `text`, whose value is at `keys` below `root`. The returned function reports
   * if that value has changed since this call: with an error if the read `isSure`, and otherwise with a warning.
   */
  watch(
    file: Own['file'],
    line: number,
    text: string,
    root: unknown,
    keys: string[],
    how: { depth: WatchDepth; isSure: boolean },
  ): () => void;
  /** Around a factory that is written in the call, and whose parameter has a default value. */
  takesReal(factory: object): object;
  /** Runs the factories that can run at `step`. */
  settle(file: Own['file'], step: number): Promise<void> | undefined;
  /** Stands for a static import that had to wait for the mocks. */
  load(link: Own['link'], names: string[], start: () => Promise<unknown>): Promise<Own['link']>;
}
