// Two kinds of call look for themselves in the file on disk, at their line and column in the running code. On older
// versions of Node, `assert.ok(value)` does so to quote itself. Bun does so to write an inline snapshot. A lookup
// earlier on the line would move such a call, so the output pins it to its column.
import type { types as t } from '@babel/core';
import { keyOf, staticString } from '@liveseam/babel-plugin/nodes';
import { PINNED_CALLS } from '../../project/project';

const ASSERT = /^(node:)?assert(\/strict)?$/;

/** `assert` in `assert.strict.ok`, and the call in `require('assert').ok`. */
const rootOf = (node: t.Node): t.Node => (node.type === 'MemberExpression' ? rootOf(node.object) : node);

/** The offsets in the source at which an engine reports those calls: the method's name, or else the parenthesis. */
export function findPinnedCalls(types: typeof t, program: t.Program): Set<number> {
  const pins = new Set<number>();
  if (!PINNED_CALLS) return pins;
  const names = new Set<string>();
  const isFromAssert = (node: t.Node): boolean =>
    node.type === 'Identifier'
      ? names.has(node.name)
      : node.type === 'CallExpression' && ASSERT.test(staticString(node.arguments[0]) ?? '');

  types.traverseFast(program, (node) => {
    const declaresAssert =
      node.type === 'ImportDeclaration'
        ? ASSERT.test(node.source.value)
        : node.type === 'VariableDeclarator' && node.init && isFromAssert(rootOf(node.init));
    if (declaresAssert) for (const name in types.getBindingIdentifiers(node)) names.add(name);
    if (node.type !== 'CallExpression') return;
    const { callee } = node;
    const isPinned =
      PINNED_CALLS === 'snapshots'
        ? keyOf(callee)?.endsWith('InlineSnapshot')
        : node.arguments.length === 1 && isFromAssert(rootOf(callee));
    if (isPinned) pins.add(callee.type === 'MemberExpression' ? callee.property.start! : callee.end!);
  });
  return pins;
}
