// Babel keeps lines by adding line breaks, and cannot take any back. After a mock that is hoisted from the end of a file,
// all of the tests would stand on its last line. For a host that reads no source map, such a mock gives up its own lines.
import type * as Babel from '@babel/core';

type Node = Babel.types.Node;

export function keepLinesPlugin({ types }: typeof Babel): Babel.PluginObj {
  function nodesOf(statement: Node): Node[] {
    const nodes: Node[] = [];
    types.traverseFast(statement, (node) => void (node.loc && nodes.push(node)));
    return nodes;
  }

  return {
    name: 'keep-lines-for-liveseam',
    visitor: {},
    post({ ast }) {
      // Only functions count, so that imports which wait for a mock do not cost it its lines.
      let lineOfNextFunction = Infinity;
      for (const statement of ast.program.body.toReversed()) {
        const nodes = nodesOf(statement);
        const isTooLate = nodes.some(({ loc }) => loc!.start.line > lineOfNextFunction);
        for (const node of nodes) {
          if (isTooLate) types.removeComments(node).loc = null;
          else if (types.isFunction(node))
            lineOfNextFunction = Math.min(lineOfNextFunction, node.loc!.start.line);
        }
      }
    },
  };
}
