// The state that the passes share while one file is compiled, and the builders of generated names and runtime calls.
import type { BabelFile, NodePath, types as t } from '@babel/core';
import {
  asksForDebug,
  codedError,
  type Contract,
  type Dependency,
  type ErrorCode,
  type JestContract,
  type Options,
  type Outline,
} from '@liveseam/protocol';
import type { Target } from './capabilities';
import type { FileFilter } from './files/file-filter';
import { isOptOutComment } from './files/limits';
import {
  awaited,
  call,
  calledName,
  declarator,
  identifier,
  member,
  statement,
  staticString,
  type Value,
} from './nodes';
import { originalLine, wasCompiledBefore } from './original-position';
import { isRuntimeSpecifier } from './read/specifiers';

export type Babel = typeof import('@babel/core');

type RuntimeCall = keyof Contract | keyof JestContract<unknown>;

/** One of a file's first imports or `require` calls. `isForEffect` means that it binds no names: `import './a.js'`. */
export interface LeadingImport {
  specifier: string;
  isForEffect: boolean;
}

/**
 * What hoisting leaves for the passes that run after the other plugins. Hoisted code runs in numbered steps, and each
 * step but the first starts by loading a module: see hoist/schedule.ts.
 */
export interface Hoisting {
  /** The literal paths of the hoisted `mock` and `unmock` calls. */
  paths: string[];
  /** The import paths that generated code passes to the runtime, such as those of the modules that factories need. */
  needed: string[];
  /** Set if imports with no names may load before the factories: see hoist/effect-imports.ts. */
  effects?: {
    step: number;
    /** The file's imports, up to the last one that may load early. */
    loads: LeadingImport[];
    /** The literal paths of all hoisted mocks, including those of `jest.mock`. */
    mocked: string[];
  };
  /** A callback of `hoisted` may set a global, which modules may read as they load. */
  callbackUsesGlobals: boolean;
  /**
   * The step at which each imported name loads, or -1 if its import stays static. The key is the identifier's node,
   * because other plugins may rename it.
   */
  steps: Map<t.Identifier, number>;
  /** If hoisted code has JSX: the step at which to load the JSX runtime, whose import another plugin adds. */
  jsxStep: number | undefined;
  /** The step after all hoisted code, at which the remaining imports load. */
  lastStep: number;
  /** The steps whose factories may have to be awaited. */
  waits: Set<number>;
}

/** A call of `mock` or `unmock` that is not hoisted. */
export interface MockInPlace {
  specifier: string | undefined;
  /** The call's offset in the source. */
  start: number;
  /** Its factory, and the declarations that the factory uses. */
  code: Set<t.Node>;
}

interface Inputs {
  t: typeof t;
  parseSync: Babel['parseSync'];
  file: BabelFile;
  target: Target;
  options: Options;
}

export interface Compilation extends Inputs {
  program: NodePath<t.Program>;
  /** Every generated name starts with this, and nothing in the source does. */
  prefix: string;
  /** The literal module paths that are passed to the API. A `virtual` module does not have to exist. */
  apiPaths: Map<string, { virtual: boolean }>;
  /** The paths that other plugins have rewritten, such as `@/db` to `../db`. Filled after those plugins have run. */
  aliases: Map<string, string>;
  /** The arguments of each `mock()` call. Those that are not string literals are undefined. */
  mockArguments: (string | undefined)[][];
  hoisting?: Hoisting;
  mocksInPlace: MockInPlace[];
  /** Set under the option `internals`: the names that the user has declared at the top level. */
  topLevelNames?: string[];
  /** Set if `jest` was replaced by the runtime's version: the paths to load ahead for `jest.requireActual`. */
  jestActuals?: string[];
  /** These five go into the file's `Outline`, which describes them. */
  dependencies: Dependency[];
  computed: boolean;
  computedTypes: (string | null)[];
  writtenAsImports: string[];
  patchesAtLoad?: boolean;
  /** What read-test-code.ts has found. */
  testCode?: Partial<Outline>;
  /** Jest and Vitest move their own `mock` calls above our header, so such code may run before the lookups exist. */
  mayBeHoistedByRunner: boolean;
  usesReadyKey?: boolean;
  /** The declarations of the lookups, for the header. */
  lookups: t.VariableDeclarator[];
  /** Other generated variables that the header must declare. */
  temporaries: Set<string>;
  /** Puts the file's statements back into the function that tsx wrapped them in. */
  closeWrapper?: () => void;
}

function loadsRuntime(statement: t.Statement): boolean {
  if (statement.type === 'ImportDeclaration') return isRuntimeSpecifier(statement.source.value);
  const init = statement.type === 'VariableDeclaration' ? statement.declarations[0]?.init : undefined;
  return init?.type === 'CallExpression' && isRuntimeSpecifier(staticString(init.arguments[0]) ?? '');
}

function reasonToSkip({ file, target }: Inputs, skipReason: FileFilter): string | undefined {
  const optsOut = file.ast.comments?.some(({ value }) => isOptOutComment(value));
  if (optsOut && !target.outlineOnly) return 'it has a liveseam-ignore comment';
  if (!target.outlineOnly && file.ast.program.body.some(loadsRuntime)) return 'it is compiled already';
  // These formats wrap the whole file in a function, and no test runner loads them.
  if ((moduleTransformOf({ file }) ?? 'commonjs') !== 'commonjs')
    return 'it is compiled to AMD, UMD or SystemJS';
  return file.opts.filename ? skipReason(file.opts.filename) : undefined;
}

/** Returns undefined for a file that the plugin must leave alone. */
export function startCompilation(inputs: Inputs, skipReason: FileFilter): Compilation | undefined {
  const { file, target } = inputs;
  const reason = reasonToSkip(inputs, skipReason);
  if (reason && asksForDebug(process.env.DEBUG) && !target.explainsSkips)
    process.stderr.write(`liveseam: ${file.opts.filename} is not compiled: ${reason}\n`);
  if (reason !== undefined) return undefined;
  let prefix = '_ls';
  while (file.code?.includes(prefix)) prefix += '_';
  return {
    ...inputs,
    program: file.path,
    prefix,
    apiPaths: new Map(),
    aliases: new Map(),
    mockArguments: [],
    mocksInPlace: [],
    dependencies: [],
    computed: false,
    computedTypes: [],
    writtenAsImports: [],
    lookups: [],
    temporaries: new Set(),
    mayBeHoistedByRunner: /\b(jest|vi|vitest)\b/.test(file.code || 'jest'),
  };
}

/** A path as other plugins have left it. */
export const finalPath = ({ aliases }: Compilation, path: string): string => aliases.get(path) ?? path;

/** A generated name, such as `_ls_file`. It cannot clash with a lookup's name, which has `$` after the prefix. */
export const generated = ({ prefix }: Compilation, name: string | number): t.Identifier =>
  identifier(`${prefix}_${name}`);

/** Has the header declare `_ls$key = init`, and returns that variable. */
export function declareLookup(
  { prefix, lookups }: Compilation,
  key: string,
  init: t.Expression,
): t.Identifier {
  lookups.push(declarator(identifier(`${prefix}$${key}`), init));
  return identifier(`${prefix}$${key}`);
}

export function temporary(compilation: Compilation, name: string): t.Identifier {
  const id = generated(compilation, name);
  compilation.temporaries.add(id.name);
  return id;
}

/** The variable that holds the runtime's record of this file. */
export const importerOf = (compilation: Compilation): t.Identifier => generated(compilation, 'file');

/** The variable that is undefined until an ES module's header has made its lookups: see `at` in the contract. */
export function readyKeyOf(compilation: Compilation): t.Identifier {
  compilation.usesReadyKey = true;
  return generated(compilation, 'ready');
}

export const fromRuntime = ({ prefix }: Compilation, name: RuntimeCall): t.MemberExpression =>
  member(identifier(prefix), name);

/** `_ls.name(...args)` */
export const callRuntime = (
  compilation: Compilation,
  name: RuntimeCall,
  ...args: Value[]
): t.CallExpression => call(fromRuntime(compilation, name), ...args);

/** `_ls.name(_ls_file, ...args)` */
export const callForFile = (
  compilation: Compilation,
  name: RuntimeCall,
  ...args: Value[]
): t.CallExpression => callRuntime(compilation, name, importerOf(compilation), ...args);

/** `await _ls_jest.loadAhead();`, which imports the real modules that `jest.requireActual` must return at once. */
export const loadJestActuals = (compilation: Compilation): t.Statement =>
  statement(awaited(call(member(generated(compilation, 'jest'), 'loadAhead'))));

/** A node and all its descendants, parents first. This is much cheaper than a traversal with paths. */
export function nodesIn({ t: types }: Compilation, root: t.Node): t.Node[] {
  const nodes: t.Node[] = [];
  types.traverseFast(root, (node) => void nodes.push(node));
  return nodes;
}

export const namesIn = (compilation: Compilation, root: t.Node): string[] =>
  nodesIn(compilation, root).flatMap((node) => (node.type === 'Identifier' ? node.name : []));

export const requireCallsIn = (compilation: Compilation, root: t.Node): t.CallExpression[] =>
  nodesIn(compilation, root).filter((node): node is t.CallExpression => calledName(node) === 'require');

/** The format to which another plugin in this Babel pass will convert ES modules, if there is such a plugin. */
export function moduleTransformOf({ file }: Pick<Compilation, 'file'>): string | undefined {
  const names = (file.opts.plugins as { key?: string }[]).map(({ key }) => key);
  return ['commonjs', 'amd', 'umd', 'systemjs'].find((format) =>
    names.includes(`transform-modules-${format}`),
  );
}

export function errorAt(path: NodePath, code: ErrorCode, problem: string): Error {
  const { file } = path.hub as unknown as { file: BabelFile };
  // A code frame would show another compiler's output, which the user never wrote.
  if (wasCompiledBefore(file))
    return codedError(code, `${problem} See line ${originalLine(file, path.node)}.`);
  const error = codedError(code, problem);
  return Object.assign(path.buildCodeFrameError(error.message), error);
}
