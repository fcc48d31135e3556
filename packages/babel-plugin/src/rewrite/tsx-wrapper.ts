// tsx puts the CommonJS that it makes inside a function, where a file may declare its own `__filename` or `require`.
//
//   __filename = '/a.ts'; (() => { … })()
import type { types as t } from '@babel/core';
import type { Compilation } from '../compilation';

function wrappedBlock({ body }: t.Program): t.BlockStatement | undefined {
  const [first, second] = body.map((node) => (node as t.ExpressionStatement).expression);
  const namesFile =
    first?.type === 'AssignmentExpression' && (first.left as t.Identifier).name === '__filename';
  const wrapper =
    body.length === 2 && namesFile && second?.type === 'CallExpression' ? second.callee : undefined;
  return wrapper?.type === 'ArrowFunctionExpression' && wrapper.body.type === 'BlockStatement'
    ? wrapper.body
    : undefined;
}

/** Makes the function's statements those of the program. Gives the function that puts them back. */
export function openTsxWrapper({ program }: Compilation): (() => void) | undefined {
  const { node } = program;
  const block = wrappedBlock(node);
  if (!block) return undefined;
  const outside = node.body;
  node.body = block.body;
  program.scope.crawl();
  return () => {
    block.body = node.body;
    node.body = outside;
  };
}
