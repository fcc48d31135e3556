// All that compiled code calls. The plugin and the runtime ship together, so none of this is public.

/** An export's name, or null for the whole module. */
export type ExportName = string | null;

export type Require = ((specifier: string) => unknown) & { resolve(specifier: string): string };

/** Runs an `import()` as the user wrote it. */
export type StartImport = (specifier?: unknown) => Promise<unknown>;

/**
 * By this a compiled module imports its own namespace, where Liveseam's hooks or its Vite plugin resolve it. It has no
 * scheme of its own, on which Node 22 would abort below a require().
 */
export const SELF_SPECIFIER = 'liveseam/self';

/** Whether an import is of the public API. Under Deno, a package may be named with its registry and its version. */
export const isOurs = (specifier: string | null): boolean =>
  /^(liveseam|npm:liveseam(@[^/]+)?)$/.test(specifier ?? '');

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
  /** As in its outline. */
  patchesAtLoad?: true;
  /** Set under the option `internals`: the top-level names that are exported, each with the name of its export. */
  internals?: [string, string][];
}

/** `value` is the binding's real value. The other two tell which binding it is, before the lookup has been made. */
export type Read = (value: unknown, namespace?: object, name?: ExportName) => unknown;

/** What compiled code asks at each read of a name. */
export interface Reader {
  read: Read;
  /** The same for a value that is about to be called. */
  callee: Read;
}

/** For a top-level name that is not exported. */
export interface Variable extends Reader {
  /** The variable has got this value. Gives `result`, so that it can stand around an assignment. */
  wrote(result: unknown, value: unknown): unknown;
}

/** One of the first imports of a file with hoisted mocks. It has `start` if it has no names. */
export interface LeadingLoad {
  path: string;
  start?: () => unknown;
}

/** What counts of a value that was read: which value it is, also its own members, or all that it holds. */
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

/** A file is `undefined` where a cycle calls one of its functions before its first statement. */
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
   * For a variable of a CommonJS file whose value these exports got, or any export if there are no `names`. Unless
   * `isCertain`, the two may have parted.
   */
  copied(self: Own['link'], variable: ExportName, names: ExportName[], isCertain: boolean): Reader;
  internal(file: Own['file'], name: string): Variable;
  /** After an assignment to `module.exports`. */
  exported(file: Own['file'], exports: unknown): void;
  /** For a compiled `export let` to be written to: the exports as they are beneath our patches. */
  unpatched(exports: object): object;
  /** For an ES module, whose functions can run before it has made its lookups and copied `ready`. */
  at: Record<'ready' | 'undefined', (lookup: Reader) => Reader>;
  ready: 'ready';
  /** For the lookup of a required variable, which `var` lets code read before it is made. */
  orEarly(lookup: Reader | undefined): Reader;

  wrapRequire(file: Own['file'] | undefined, require: Require): Require;
  /** In place of a `require` call whose result is looked up. */
  requireLink(file: Own['file'] | undefined, require: Require, args: unknown[]): Own['link'];
  /** The same around a call that a bundler must find as it was written. */
  required(file: Own['file'] | undefined, specifier: string | null, exports: unknown): Own['link'];
  /** What `require` gives compiled code. */
  value(link: Own['link']): unknown;
  /** The same without patches, to destructure: lookups add the patches, and must be able to drop them. */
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
   * `mock`, `unmock` and `hoisted` for a hoisted call whose factory can run from `step` on, and `needs` these modules.
   * For a call under a condition, `loadedBefore` are the modules that had to load first.
   */
  hoist(file: Own['file'], line: number, step: number, needs?: string[], loadedBefore?: string[]): object;
  /**
   * Starts those of the loads that may run before the factories. `mocked` also has the paths of mocks yet to be
   * declared.
   */
  importFirst(file: Own['file'], step: number, loads: LeadingLoad[], mocked: string[]): Promise<void>;
  requireFirst(file: Own['file'], step: number, loads: LeadingLoad[], mocked: string[]): void;
  /** In a bundle: this import with no names, or for null a callback of `hoisted`, runs after the mocked modules. */
  warnOfLateCode(file: Own['file'], path: string | null): void;
  /**
   * Hoisted code has read `text`, which is at `keys` below `root`. The result reports if that has changed since this call:
   * by an error if the read `isSure`, else by a warning.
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
