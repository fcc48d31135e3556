// What can be learnt about a module without running it. Plain data, so that it can be cached.

export type Format = 'module' | 'commonjs';
export type LoadKind = 'import' | 'require';

export interface Dependency {
  specifier: string;
  kind: LoadKind;
  /** Loaded whenever the module is: a static import, or a `require` that every run reaches. */
  eager: boolean;
  /** One of the names that a static import brings is read outside every function. */
  isReadAtLoad?: boolean;
  /** From `with { type: 'text' }` and the like. Empty if the attributes are computed. */
  type?: string;
}

/** What a compiled file loads. The plugin leaves it in `metadata.liveseam`. */
export interface Outline {
  /** The format of the output. */
  format: Format;
  dependencies: Dependency[];
  /** Has an `import()` or `require()` whose path is not a literal. */
  computed: boolean;
  /** The `type` attribute of each `import()` whose path is not a literal. */
  computedTypes?: (string | null)[];
  /** The paths that the API is given as `import('./a.js')`. They do not load, but a runner may follow them. */
  writtenAsImports?: string[];
  /** The literal paths of the file's hoisted `mock` and `unmock` calls. */
  hoisted: string[];
  /** Calls `spyOn`, `replace`, or a `mock` that is not hoisted, outside every function. */
  patchesAtLoad?: true;
  /** Makes a mock function outside every function, so that the module holds its calls and results. */
  makesFakes?: true;
  /** Adds a hook outside every function, or uses another of Vitest's tools that serves a single test file. */
  addsHooks?: true;
  /** Has code that declares a test or a block as the file loads, whether or not a condition lets that code run. */
  declaresTests?: true;
  /** Has a function that declares tests when it is called, or chooses one, as in `slow ? it : skip`. */
  mayDeclareTests?: true;
  /** Assigns a global as it loads, as a set-up file does that offers such a function to the test files. */
  setsGlobals?: true;
  /** False for a file that can only be loaded for its effects. */
  exportsAnything: boolean;
}

/** The names that a file exports, read from its source. */
export interface ExportList {
  /** The syntax of the source. The names of a CommonJS module are those that a lexer finds, so there may be more. */
  format: Format;
  names: string[];
  /** The specifiers of `export * from` and of `module.exports = require()`. */
  stars: string[];
}
