// What the passes share while one file is compiled.
import type { BabelFile, NodePath, parseSync, types } from '@babel/core';
import {
  asksForDebug,
  codedError,
  type Contract,
  type Dependency,
  type ErrorCode,
  type JestContract,
  type Options,
} from '@liveseam/protocol';
import type { Target } from './capabilities';
import type { FileFilter } from './files/file-filter';
import { isOptOutComment } from './files/limits';
import { call, identifier, member, staticString } from './nodes';
import { originalLine, wasCompiledBefore } from './original-position';
import { isRuntimeSpecifier } from './runtime-specifier';

type RuntimeCall = keyof Contract | keyof JestContract<unknown>;

/** One of a file's first imports or `require` calls. It is for its effect if it has no names. */
export interface LeadingImport {
  specifier: string;
  isForEffect: boolean;
}

/** What is left to do for a file with hoisted mocks once its final format is known. */
export interface Hoisting {
  paths: string[];
  /** The paths of the imports that are named to the runtime, such as those that the factories need. */
  needed: string[];
  /** Set if imports with no names may load before the factories. */
  effects?: {
    step: number;
    /** The file's loads, up to the last of those. */
    loads: LeadingImport[];
    /** The literal paths of all hoisted mocks, Jest's too. */
    mocked: string[];
  };
  /** A callback of `hoisted` may set a global, which modules may read as they load. */
  callbackUsesGlobals: boolean;
  /** In a bundle: the imports with no names that wait for the factories only because it is not known where they lead. */
  lateImports: string[];
  /**
   * The step at which each name that the user imports loads, or -1 if it stays static. By node, since other plugins
   * rename.
   */
  steps: Map<types.Identifier, number>;
  /** The step at which other plugins' JSX imports load, if lifted code has JSX. */
  jsxStep: number | undefined;
  /** The step after all lifted code, at which the other imports load. */
  lastStep: number;
  /** The steps whose factories may have to be awaited. */
  waits: Set<number>;
}

/** A call of `mock` or `unmock` that is not hoisted. */
export interface MockInPlace {
  specifier: string | undefined;
  /** Its place in the source. */
  start: number;
  /** Its factory, and the declarations that the factory uses. */
  code: Set<types.Node>;
}

export interface Compilation {
  t: typeof types;
  parseSync: typeof parseSync;
  file: BabelFile;
  program: NodePath<types.Program>;
  target: Target;
  options: Options;
  skipped: boolean;
  /** A name that the source does not use, and with which every generated name starts. */
  prefix: string;
  /** The literal module paths given to the API, and whether each must exist. */
  apiPaths: Map<string, { virtual: boolean }>;
  /** For a bundle: the arguments of each `mock()`, where they are literal text. */
  mockArguments: (string | undefined)[][];
  hoisting?: Hoisting;
  mocksInPlace: MockInPlace[];
  patchesAtLoad?: boolean;
  /** Set under the option `internals`: the names that the user has declared at the top level. */
  topLevelNames?: string[];
  /** Set where `jest` stands for our version of it: the paths to load ahead for `requireActual`. */
  jestActuals?: string[];
  dependencies: Dependency[];
  computed: boolean;
  /** These two go into the outline. */
  computedTypes: (string | null)[];
  writtenAsImports: string[];
  /** Jest and Vitest move their own `mock` calls above our first statement. */
  mayBeHoistedByRunner: boolean;
  usesReadyKey?: boolean;
  /** Generated names that need a `var`. */
  temporaries: Set<string>;
  /** Set while the file's statements are outside the function that tsx put them in. */
  closeWrapper?: () => void;
}

type Inputs = Pick<Compilation, 'file' | 't' | 'parseSync' | 'target' | 'options'> & {
  skipReason: FileFilter;
};

function loadsRuntime(statement: types.Statement): boolean {
  if (statement.type === 'ImportDeclaration') return isRuntimeSpecifier(statement.source.value);
  const init = statement.type === 'VariableDeclaration' ? statement.declarations[0]?.init : undefined;
  return init?.type === 'CallExpression' && isRuntimeSpecifier(staticString(init.arguments[0]) ?? '');
}

function reasonToSkip({ file, target, skipReason }: Inputs): string | undefined {
  const optsOut = file.ast.comments?.some(({ value }) => isOptOutComment(value));
  if (optsOut && !target.outlineOnly) return 'it has a liveseam-ignore comment';
  if (!target.outlineOnly && file.ast.program.body.some(loadsRuntime)) return 'it is compiled already';
  // These wrap the whole file, and no test runner loads them.
  if ((moduleTransformOf({ file }) ?? 'commonjs') !== 'commonjs')
    return 'it is compiled to AMD, UMD or SystemJS';
  return file.opts.filename ? skipReason(file.opts.filename) : undefined;
}

export function startCompilation(inputs: Inputs): Compilation {
  const { file, t, parseSync, target, options } = inputs;
  const reason = reasonToSkip(inputs);
  if (reason && asksForDebug(process.env.DEBUG) && !target.explainsSkips) {
    process.stderr.write(`liveseam: ${file.opts.filename} is not compiled: ${reason}\n`);
  }
  let prefix = '_ls';
  while (file.code?.includes(prefix)) prefix += '_';
  return {
    t,
    parseSync,
    file,
    program: file.path,
    target,
    options,
    skipped: reason !== undefined,
    prefix,
    apiPaths: new Map(),
    mockArguments: [],
    mocksInPlace: [],
    dependencies: [],
    computed: false,
    computedTypes: [],
    writtenAsImports: [],
    temporaries: new Set(),
    mayBeHoistedByRunner: /\b(jest|vi|vitest)\b/.test(file.code || 'jest'),
  };
}

/** A generated name. Users' names follow `$`, ours follow `_`, so the two never meet. */
export const generated = ({ prefix }: Compilation, name: string | number): types.Identifier =>
  identifier(`${prefix}_${name}`);

export const lookupOf = ({ prefix }: Compilation, local: string): types.Identifier =>
  identifier(`${prefix}$${local}`);

export function temporary(compilation: Compilation, name: string): types.Identifier {
  const id = generated(compilation, name);
  compilation.temporaries.add(id.name);
  return id;
}

/** The variable through which the runtime knows the file. */
export const importerOf = (compilation: Compilation): types.Identifier => generated(compilation, 'file');

/** Set once an ES module has made its lookups. */
export function readyKeyOf(compilation: Compilation): types.Identifier {
  compilation.usesReadyKey = true;
  return generated(compilation, 'ready');
}

export const fromRuntime = ({ prefix }: Compilation, name: RuntimeCall): types.MemberExpression =>
  member(identifier(prefix), name);

export const callRuntime = (
  compilation: Compilation,
  name: RuntimeCall,
  ...args: types.Expression[]
): types.CallExpression => call(fromRuntime(compilation, name), ...args);

/** The module format that a transform in this pass will produce, if there is one. */
export function moduleTransformOf({ file }: Pick<Compilation, 'file'>): string | undefined {
  const names = (file.opts.plugins as { key?: string }[]).map(({ key }) => key);
  return ['commonjs', 'amd', 'umd', 'systemjs'].find((format) =>
    names.includes(`transform-modules-${format}`),
  );
}

export function errorAt(path: NodePath, code: ErrorCode, problem: string): Error {
  const { file } = path.hub as unknown as { file: BabelFile };
  // A frame would show code that the user never wrote.
  if (wasCompiledBefore(file))
    return codedError(code, `${problem} See line ${originalLine(file, path.node)}.`);
  const error = codedError(code, problem);
  return Object.assign(path.buildCodeFrameError(error.message), error);
}
