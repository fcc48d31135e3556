// What another compiler has put at the top of a file stays there: its helpers, its table of exports, and the calls
// of `jest.mock` that it has hoisted.
import type { types as t } from '@babel/core';
import type { Compilation } from '../compilation';
import { hasModuleSyntax, keyOf, staticString } from '../nodes';
import { holdsHelpers, loadIn, valueOf } from '../read/compiled-shapes';
import { isRunner } from '../read/test-runners';

const isForCompiler = (specifier = ''): boolean => isRunner(specifier) || holdsHelpers(specifier);

function callsJest(start: t.Node): boolean {
  const node = valueOf(start);
  if (node.type === 'CallExpression') return callsJest(node.callee);
  if (node.type === 'MemberExpression') return keyOf(node) === 'jest' || callsJest(node.object);
  return node.type === 'Identifier' && /^(jest|_getJestObj)$/.test(node.name);
}

const isJestStatement = (node: t.Statement): boolean =>
  node.type === 'ExpressionStatement' && callsJest(node.expression);

/** Whether a statement loads one of the user's modules as it runs. */
function loadsModule(types: Compilation['t'], node: t.Node): boolean {
  if (types.isFunction(node)) return false;
  const load = loadIn(node);
  if (load) return !isForCompiler(staticString(load.call.arguments[0]));
  return (types.VISITOR_KEYS[node.type] ?? [])
    .flatMap((key) => (node as unknown as Record<string, t.Node | t.Node[] | null>)[key] ?? [])
    .some((child) => child && loadsModule(types, child));
}

/** In a file that was written as CommonJS, anything else is the user's, and waits for the mocks. */
function isCompilers(node: t.Statement): boolean {
  if (node.type !== 'VariableDeclaration')
    return isJestStatement(node) || /^(Function|Empty)/.test(node.type);
  return node.declarations.every(
    ({ id, init }) => (id as t.Identifier).name?.startsWith('__') || loadIn(init) !== undefined,
  );
}

/** How many statements it has. */
export function preambleLength(compilation: Compilation, isConverted: boolean): number {
  const { body } = compilation.program.node;
  if (hasModuleSyntax(compilation.program.node)) return 0;
  const end = body.findIndex(
    (node) => loadsModule(compilation.t, node) || !(isConverted || isCompilers(node)),
  );
  return end < 0 ? body.length : end;
}
