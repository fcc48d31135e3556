// A path given to the API must resolve as an import would, also where a plugin rewrites imports. So each
// is shown to the other plugins as an import() in a statement of ours, which is read back and removed.
import type { types as t } from '@babel/core';
import { type Compilation, generated } from '../compilation';
import { array, call, dynamicImport, literal, statement, staticString, topLevelBlocks } from '../nodes';

const pathsOf = ({ apiPaths, jestActuals, hoisting }: Compilation): string[] => [
  ...apiPaths.keys(),
  ...(jestActuals ?? []),
  ...(hoisting?.needed ?? []),
];

export function addPathProbes(compilation: Compilation): void {
  // Under Babel 8, some plugins still know only Babel 7's node for import().
  const forms = compilation.target.importExpressions ? [false, true] : [false];
  const probes = pathsOf(compilation).map((path) =>
    array(forms.map((form) => dynamicImport(form, literal(path)))),
  );
  if (probes.length > 0)
    compilation.program.node.body.push(statement(call(generated(compilation, 'paths'), ...probes)));
}

/** Gives the paths that were rewritten, and what they became. */
export function takePathProbes(compilation: Compilation): Map<string, string> {
  const aliases = new Map<string, string>();
  const { name } = generated(compilation, 'paths');
  const probesIn = (node: t.Statement): t.Node[] | undefined => {
    const expression = node.type === 'ExpressionStatement' && node.expression;
    const isOurs =
      expression &&
      expression.type === 'CallExpression' &&
      compilation.t.isIdentifier(expression.callee, { name });
    return isOurs ? expression.arguments : undefined;
  };
  const body = topLevelBlocks(compilation.program.node).find((block) => block.body.some(probesIn))?.body;
  if (!body) return aliases;

  const probes = probesIn(body.splice(body.findLastIndex(probesIn), 1)[0]!)!;
  pathsOf(compilation).forEach((path, position) => {
    compilation.t.traverseFast(probes[position], (node) => {
      const text = staticString(node);
      if (text && text !== path) aliases.set(path, text);
    });
  });
  return aliases;
}
