// Reads the imports of an ES module that another compiler has turned into CommonJS.
//
//   import { tax } from './prices';        const prices_1 = require('./prices');
//   tax(1);                           ←    (0, prices_1.tax)(1);
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import type { Compilation } from '../compilation';
import { hasModuleSyntax, keyOf, outermost, staticString } from '../nodes';
import {
  helperOf,
  holdsHelpers,
  isCallOfObject,
  type Load,
  loadIn,
  onlyHandsOn,
  outermostValue,
  valueOf,
} from './compiled-shapes';
import { isWritten, type Reference, type References } from './find-references';
import { isRunner } from './test-runners';

export interface ImportedName {
  path: NodePath<t.MemberExpression>;
  name: string;
  /** A call of it gets the whole module as `this`. */
  isMethod: boolean;
}

export interface ConvertedImport extends Load {
  specifier: string;
  statement: t.Statement;
  /** Undefined if it has no variable, as `export * from` has none. */
  declarator: (t.VariableDeclarator & { id: t.Identifier }) | undefined;
  names: ImportedName[];
  /** The other reads of its variable. */
  wholes: Reference[];
}

const expressionOf = (node: t.Statement): t.Node | undefined =>
  node.type === 'ExpressionStatement' ? valueOf(node.expression) : undefined;

function setsEsModuleFlag(statement: t.Statement): boolean {
  const node = expressionOf(statement);
  if (node?.type === 'AssignmentExpression')
    return keyOf(node.left) === '__esModule' || helperOf(valueOf(node.right)) === 'exports';
  return (
    node?.type === 'CallExpression' &&
    isCallOfObject(node, /^defineProperty$/) &&
    staticString(node.arguments[1]) === '__esModule'
  );
}

/** tsc and esbuild keep the user's name for a namespace, so a name of their own means named imports. */
export const holdsOnlyNames = (local: string): boolean => /_\d+$|^import_/.test(local);

const isGenerated = (local: string): boolean => holdsOnlyNames(local) || /^_./.test(local);

/** `(0, _prices.tax)(1)`, which drops the receiver as an import does. */
const isCalledBare = ({ parentPath: member }: NodePath): boolean =>
  onlyHandsOn(member!.parent) && /^(callee|tag)$/.test(String(outermostValue(member!).key));

/**
 * Babel and esbuild set no flag in a file that exports nothing. A person may name a variable as they do, so its uses
 * must be a compiler's too.
 */
function importsAsCompiled(node: t.Statement, scope: NodePath['scope']): boolean {
  return (node.type === 'VariableDeclaration' ? node.declarations : []).some(({ id, init }) => {
    const load = loadIn(init);
    if (!load || id.type !== 'Identifier') return false;
    if (load.interop !== 'none') return true;
    const reads = (scope.getBinding(id.name)?.referencePaths ?? []) as Reference[];
    if (!isGenerated(id.name) || !reads.every((read) => nameTaken(read)?.isMethod === false)) return false;
    const specifier = staticString(load.call.arguments[0]) ?? '';
    return (
      id.name.startsWith('import_') || reads.some(isCalledBare) || isOurs(specifier) || isRunner(specifier)
    );
  });
}

export const isConverted = ({ program }: Compilation): boolean =>
  !hasModuleSyntax(program.node) &&
  program.node.body.some((node) => setsEsModuleFlag(node) || importsAsCompiled(node, program.scope));

function nameTaken(read: Reference): ImportedName | undefined {
  // For `export { default as a } from`, tsc applies the helper at each read.
  const holder = read.listKey === 'arguments' && helperOf(read.parent) === 'default' ? read.parentPath : read;
  const path = holder.parentPath as NodePath<t.MemberExpression>;
  const name = holder.key === 'object' ? keyOf(path.node) : undefined;
  if (name === undefined || isWritten(path)) return undefined;
  const { key, parent } = outermost(path);
  return { path, name, isMethod: key === 'tag' || (key === 'callee' && parent.type !== 'NewExpression') };
}

/** Babel writes `export *` as `Object.keys(_a).forEach(…)`. Gives that statement. */
function starLoopAround(read: Reference): NodePath | undefined {
  if (!isCallOfObject(read.parent, /^keys$/) || keyOf(read.parentPath.parent) !== 'forEach') return undefined;
  const statement = read.getStatementParent()!;
  return statement.parentPath.isProgram() ? statement : undefined;
}

function readVariable(compilation: Compilation, references: References, found: ConvertedImport): boolean {
  const { name: local } = found.declarator!.id;
  const binding = compilation.program.scope.getBinding(local);
  const own = (paths: Reference[] = []): Reference[] =>
    paths.filter((path) => path.scope.getBinding(local) === binding);
  if (own(references.writes.get(local)).length > 1) return false;
  const reads = own(references.reads.get(local));
  const loop = isGenerated(local) ? reads.map(starLoopAround).find(Boolean) : undefined;
  found.isStar ||= loop !== undefined;
  for (const read of reads.filter((each) => !loop?.isAncestor(each))) {
    const taken = nameTaken(read);
    if (taken) found.names.push(taken);
    else found.wholes.push(read);
  }
  return found.interop !== 'none' || isGenerated(local);
}

function importsIn(statement: t.Statement): ConvertedImport[] {
  const describe = (
    node: t.Node | null | undefined,
    declarator?: t.VariableDeclarator,
  ): ConvertedImport[] => {
    const load = loadIn(node);
    const specifier = staticString(load?.call.arguments[0]);
    if (!load || specifier === undefined || holdsHelpers(specifier)) return [];
    return [{ ...load, specifier, statement, declarator, names: [], wholes: [] } as ConvertedImport];
  };
  if (statement.type === 'VariableDeclaration') {
    return statement.declarations.flatMap((each) =>
      each.id.type === 'Identifier' ? describe(each.init, each) : [],
    );
  }
  // tsc writes `export * as all from` as an assignment.
  const node = expressionOf(statement);
  return node?.type === 'AssignmentExpression'
    ? describe(node.right).filter(({ interop }) => interop === 'namespace')
    : describe(node).filter(({ isStar }) => isStar);
}

/** For a file that `isConverted`. A `require` that the user may have written is not among them. */
export function readConvertedImports(compilation: Compilation, references: References): ConvertedImport[] {
  return compilation.program.node.body
    .flatMap(importsIn)
    .filter((found) => !found.declarator || readVariable(compilation, references, found));
}
