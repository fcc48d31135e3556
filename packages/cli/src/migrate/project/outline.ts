// What `migrate` must know of each file that a test may load, kept as plain data so that its tree can be freed.
import type { NodePath } from '@babel/core';
import { listExports } from '@liveseam/babel-plugin/export-list';
import { importedName, isImportCall, outermost } from '@liveseam/babel-plugin/nodes';
import { attempt, type ExportList, remember } from '@liveseam/protocol';
import { loadBabel } from '../../source/babel';
import { readText } from '../../source/files';
import { parse } from '../../source/parse';
import { readSourceFile, type SourceFile } from '../read/source-file';
import {
  bindingOf,
  holdsModule,
  immediateParts,
  membersOf,
  type MemberUse,
  outer,
  readsOf,
  rootOf,
  specifierOf,
  usesOf,
  valueOf,
} from '../read/syntax';

export interface OutlinedLoad {
  specifier: string;
  /** It is sure to happen as the file loads. */
  isEager: boolean;
  isRequire: boolean;
  takesDefault: boolean;
  isReexport: boolean;
  /** The file may call what it gets while it is still loading. */
  isCalledAtLoad: boolean;
  /** The exports that the file could get as `undefined` without an error of its own. `*` stands for any. */
  reads: string[];
}

export interface Outline {
  isEsModule: boolean;
  loads: OutlinedLoad[];
  /** As it loads, it may change something outside itself, such as `process.env`. */
  hasEffects: boolean;
  /** As it loads, it reads a global that a test may change, such as `process.env` or the clock. */
  readsEnvironment: boolean;
  /** It has an `import()`. */
  importsLazily: boolean;
  resetsModules: boolean;
  resetsFunctions: boolean;
  /** The paths that it gives to a mocking call of a runner. */
  mocked: string[];
  /** It has an export that it assigns again. */
  exportsVariable: boolean;
  /** The members of its default export, if that is an object literal. A function or a class has none. */
  defaultMembers: string[] | undefined;
}

const SCRIPT = /\.[cm]?[jt]sx?$/;
const MOCKING = /^((do|set|un|dont|doUn)?mock|unstable_mockModule|module)$/i;
const STEADY = /^(require|module|exports|undefined|Object|Array|(Weak)?(Map|Set)|Symbol|Error|Promise)$/;
const outlines = new Map<string, Outline | undefined>();
const exportLists = new Map<string, ExportList | undefined>();

/**
 * Whether the code would get on with `undefined` here. `query()` and `query.name` would throw, so for them it makes no
 * difference that Liveseam throws for an export that a mock leaves out.
 */
function mayBeUndefined(read: NodePath): boolean {
  const { key, parent } = outermost(read);
  return (
    !/^(callee|object|superClass|tag)$/.test(String(key)) ||
    (parent as { optional?: boolean }).optional === true
  );
}

/** A use inside a function or a class counts if the file calls that function, or constructs that class, as it loads. */
function isCalledAtLoad(use: NodePath, seen = new Set<string>()): boolean {
  if (!use.getFunctionParent()) return use.find(({ key }) => key === 'callee') !== null;
  const statement = use.find(({ parent }) => /^(Program|Export)/.test(parent.type))!;
  const names = Object.keys(statement.getOuterBindingIdentifiers()).filter(
    (name) => !seen.has(name) && seen.add(name),
  );
  const reads = names.flatMap((name) => readsOf(statement.parentPath!.scope.getBinding(name)));
  return reads.some((read) => isCalledAtLoad(read, seen));
}

function outlineLoad(file: SourceFile, { path, specifier }: SourceFile['loads'][number]): OutlinedLoad {
  const specifiers = 'specifiers' in path.node ? (path.get('specifiers') as NodePath[]) : [];
  const uses = specifiers.flatMap((each): MemberUse[] => {
    const key = importedName(each.node);
    const reads = path.isImportDeclaration() ? readsOf(bindingOf(each.get('local') as NodePath)) : [each];
    return reads.flatMap((read) => (key === null ? usesOf(read) : { key, path: read }));
  });
  if (!path.isStatement() || path.isExportAllDeclaration()) uses.push(...usesOf(path));
  const isRequire = !path.isStatement() && !isImportCall(path.node);
  const isConditional = path.findParent((each) => /Function|Class|Block|Cond|If|Logical/.test(each.type));
  // TypeScript drops an import whose names are used only as types.
  const isDropped = /\.[cm]?tsx?$/.test(file.path) && specifiers.length > 0 && uses.length === 0;
  return {
    specifier,
    isEager: !isConditional && !isDropped && (!isImportCall(path.node) || outer(path).isAwaitExpression()),
    isRequire,
    takesDefault: !isRequire && uses.some(({ key }) => key === 'default'),
    isReexport: path.isExportDeclaration(),
    isCalledAtLoad: uses.some((use) => isCalledAtLoad(use.path)),
    reads: uses.flatMap((use) => (mayBeUndefined(use.path) ? (use.key ?? '*') : [])),
  };
}

/** A statement has an effect unless it only declares something, or changes the file's exports or its own objects. */
function isEffect(statement: NodePath): boolean {
  if (statement.isImportDeclaration())
    return statement.node.specifiers.length === 0 && /^[\w@](?!.*css$)/.test(statement.node.source.value);
  if (!statement.isExpressionStatement()) return false;
  // `Object.assign(target, …)` and its relatives change their first argument.
  const target =
    String(rootOf(statement)) === 'Object' && (statement.get('expression.arguments.0') as NodePath);
  const root = rootOf(target && target.node ? target : statement);
  const variable = bindingOf(root);
  return variable ? holdsModule(variable) || root.key === 'callee' : !/^(module|exports)$/.test(String(root));
}

const isEnvironment = (part: NodePath): boolean =>
  part.isMetaProperty() || (part.isReferencedIdentifier() && !bindingOf(part) && !STEADY.test(String(part)));

function defaultMembersOf({ program }: SourceFile): string[] | undefined {
  const exported = program.get('body').find((each) => each.isExportDefaultDeclaration());
  const value = exported && valueOf(exported.get('declaration') as NodePath);
  const members = value && (value.isFunction() || value.isClass() ? new Map() : membersOf(value));
  return members && [...(members as Map<string, unknown>).keys()];
}

export const isExport = (read: NodePath): boolean =>
  read.isExportDeclaration() || read.parentPath!.isExportSpecifier();

function outlineFrom(file: SourceFile): Outline {
  const mentions = (...names: string[]): boolean => names.some((name) => file.memberNames.has(name));
  const atLoad = immediateParts(file.program);
  const mockCalls = [...file.methodCalls].flatMap(([name = '', calls]) => (MOCKING.test(name) ? calls : []));
  return {
    isEsModule: file.program.node.sourceType === 'module',
    loads: file.loads.map((load) => outlineLoad(file, load)),
    hasEffects: atLoad.some(isEffect),
    readsEnvironment: atLoad.some(isEnvironment),
    importsLazily: file.loads.some(({ path }) => isImportCall(path.node)),
    resetsModules: mentions('resetModules', 'isolateModules', 'isolateModulesAsync'),
    resetsFunctions: mentions('resetAllMocks', 'restoreAllMocks', 'resetAll', 'restoreAll'),
    mocked: mockCalls.flatMap((call) => specifierOf(call.get('arguments')[0]) ?? []),
    exportsVariable: [...file.bindings].some((each) => !each.constant && readsOf(each).some(isExport)),
    defaultMembers: defaultMembersOf(file),
  };
}

/** Undefined for a file that is no script or does not parse. */
export const sourceAt = (path: string): SourceFile | undefined =>
  SCRIPT.test(path) ? attempt(() => readSourceFile(path, readText(path))) : undefined;

export function outlineOf(path: string, file?: SourceFile): Outline | undefined {
  return remember(outlines, path, () => {
    const source = file ?? sourceAt(path);
    return source && outlineFrom(source);
  });
}

export const exportListOf = (path: string): ExportList | undefined =>
  remember(exportLists, path, () =>
    attempt(() => listExports(loadBabel().types, parse(path, readText(path)).program)),
  );
