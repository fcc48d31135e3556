// Tells a helper that adds hooks or makes mock functions as it loads. Those belong to one test file.
import type { NodePath, types as t } from '@babel/core';
import { keyOf, nameOf } from '@liveseam/babel-plugin/nodes';
import { isOurs } from '@liveseam/protocol';

const HOOK = /^(before|after|around)(Each|All)$/;
const MAY_PREPARE = /\b(vi|vitest|liveseam|(before|after|around)(Each|All))\b/;

/** The names in a callee such as `vi.fn`, with the first as its module exports it. A global has no module. */
function readCallee(
  node: t.Node,
  scope: NodePath['scope'],
): { module?: string; names: string[] } | undefined {
  if (node.type === 'MemberExpression') {
    const start = readCallee(node.object, scope);
    return start && { ...start, names: [...start.names, keyOf(node) ?? ''] };
  }
  if (node.type !== 'Identifier') return undefined;
  const declared = scope.getBinding(node.name)?.path;
  if (!declared) return { names: [node.name] };
  if (declared.parent.type !== 'ImportDeclaration') return undefined;
  const names = declared.isImportSpecifier() ? [nameOf(declared.node.imported)] : [];
  return { module: declared.parent.source.value, names };
}

/** Not `test.extend`, whose fixtures may be meant to last for a worker. */
function isPreparation({ node, scope }: NodePath<t.CallExpression>): boolean {
  const callee = readCallee(node.callee, scope);
  if (!callee) return false;
  const { module = 'vitest', names } = callee;
  if (isOurs(module)) return true;
  return module === 'vitest' && (/^(vi|vitest)$/.test(names[0] ?? '') || HOOK.test(names.at(-1) ?? ''));
}

export function preparesTests(program: NodePath<t.Program>, source: string): boolean {
  let isFound = false;
  if (MAY_PREPARE.test(source)) {
    program.traverse({
      Function: (path) => path.skip(),
      CallExpression: (path) => void (isFound ||= isPreparation(path)),
    });
  }
  return isFound;
}
