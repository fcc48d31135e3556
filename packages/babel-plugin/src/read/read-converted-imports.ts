// Reads the imports of an ES module that another compiler has turned into CommonJS.
//
//   import { tax } from './prices';        const prices_1 = require('./prices');
//   tax(1);                           ←    (0, prices_1.tax)(1);
import type { NodePath, types as t } from '@babel/core';
import type { Compilation } from '../compilation';
import { calledName, expressionOf, hasModuleSyntax, keyOf, staticString } from '../nodes';
import { helperOf, isGeneratedSequence, type Load, loadIn, outermostValue, valueOf } from './compiled-shapes';
import {
  type MemberRead,
  memberReadFrom,
  type Reference,
  type References,
  referencesTo,
} from './find-references';
import type { Scope } from './origins';
import { holdsHelpers, isApiOrRunner } from './specifiers';

export interface ConvertedImport extends Load {
  specifier: string;
  statement: t.Statement;
  /** Undefined if it has no variable, as `export * from` has none. */
  declarator: (t.VariableDeclarator & { id: t.Identifier }) | undefined;
  /** The reads of the form `variable.name`. */
  names: MemberRead[];
  /** The other reads of the variable, which use the module as a whole. */
  wholeReads: Reference[];
}

function setsEsModuleFlag(statement: t.Statement): boolean {
  const node = valueOf(expressionOf(statement) ?? statement);
  if (node.type === 'AssignmentExpression')
    return keyOf(node.left) === '__esModule' || helperOf(valueOf(node.right)) === 'exports';
  const key =
    calledName(node) === 'Object.defineProperty' ? (node as t.CallExpression).arguments[1] : undefined;
  return staticString(key) === '__esModule';
}

/**
 * tsc and esbuild keep the user's variable for `import * as name`. So a variable that they have named themselves, such
 * as `prices_1` or `import_prices`, stands for named imports.
 */
export const holdsOnlyNames = (local: string): boolean => /_\d+$|^import_/.test(local);

const isGenerated = (local: string): boolean => holdsOnlyNames(local) || /^_./.test(local);

/** Whether a read is in `(0, _prices.tax)(1)`, which is how compilers call an import without a receiver. */
const isCalledBare = ({ parentPath: member }: NodePath): boolean =>
  isGeneratedSequence(member!.parent) && /^(callee|tag)$/.test(String(outermostValue(member!).key));

/**
 * Whether a statement is a compiled import. Babel and esbuild set no `__esModule` flag in a file without exports, so
 * this is the only sign there. A person may also write `_a = require('a')`, so the uses must look generated too.
 */
function importsAsCompiled(node: t.Statement, scope: Scope): boolean {
  return (node.type === 'VariableDeclaration' ? node.declarations : []).some(({ id, init }) => {
    const load = loadIn(init);
    if (!load || id.type !== 'Identifier') return false;
    if (load.interop !== 'none') return true;
    const reads = (scope.getBinding(id.name)?.referencePaths ?? []) as Reference[];
    if (!isGenerated(id.name) || !reads.every((read) => nameTaken(read)?.isMethod === false)) return false;
    const specifier = staticString(load.call.arguments[0]) ?? '';
    return id.name.startsWith('import_') || reads.some(isCalledBare) || isApiOrRunner(specifier);
  });
}

export const isConverted = ({ program }: Compilation): boolean =>
  !hasModuleSyntax(program.node) &&
  program.node.body.some((node) => setsEsModuleFlag(node) || importsAsCompiled(node, program.scope));

/** For `export { default as a } from`, tsc wraps each read in a helper: `__importDefault(a_1).default`. */
const nameTaken = (read: Reference): MemberRead | undefined =>
  memberReadFrom(
    read.listKey === 'arguments' && helperOf(read.parent) === 'default' ? read.parentPath : read,
  );

/** Babel compiles `export *` to `Object.keys(_a).forEach(…)`. Returns that statement, given the read of `_a`. */
function starLoopAround(read: Reference): NodePath | undefined {
  if (calledName(read.parent) !== 'Object.keys' || keyOf(read.parentPath.parent) !== 'forEach')
    return undefined;
  const statement = read.getStatementParent()!;
  return statement.parentPath.isProgram() ? statement : undefined;
}

/** Fills in how the import's variable is used. Returns false if the user seems to have written the `require`. */
function readVariable({ program }: Compilation, references: References, found: ConvertedImport): boolean {
  const { name: local } = found.declarator!.id;
  if (referencesTo(references.writes, local, program.scope).length > 1) return false;
  const reads = referencesTo(references.reads, local, program.scope);
  const loop = isGenerated(local) ? reads.map(starLoopAround).find(Boolean) : undefined;
  found.isStar ||= loop !== undefined;
  for (const read of reads.filter((each) => !loop?.isAncestor(each))) {
    const taken = nameTaken(read);
    if (taken) found.names.push(taken);
    else found.wholeReads.push(read);
  }
  return found.interop !== 'none' || isGenerated(local);
}

function importsIn(statement: t.Statement): ConvertedImport[] {
  function describe(node: t.Node | null | undefined, declarator?: t.VariableDeclarator): ConvertedImport[] {
    const load = loadIn(node);
    const specifier = staticString(load?.call.arguments[0]);
    if (!load || specifier === undefined || holdsHelpers(specifier)) return [];
    return [{ ...load, specifier, statement, declarator, names: [], wholeReads: [] } as ConvertedImport];
  }
  if (statement.type === 'VariableDeclaration')
    return statement.declarations.flatMap((each) =>
      each.id.type === 'Identifier' ? describe(each.init, each) : [],
    );
  // tsc compiles `export * as all from` to an assignment, and `export * from` to a call of a helper.
  const node = valueOf(expressionOf(statement) ?? statement);
  return node.type === 'AssignmentExpression'
    ? describe(node.right).filter(({ interop }) => interop === 'namespace')
    : describe(node).filter(({ isStar }) => isStar);
}

/** The imports of a file that `isConverted`. This leaves out any `require` that the user may have written. */
export function readConvertedImports(compilation: Compilation, references: References): ConvertedImport[] {
  return compilation.program.node.body
    .flatMap(importsIn)
    .filter((found) => !found.declarator || readVariable(compilation, references, found));
}
