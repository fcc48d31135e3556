// Another plugin may rewrite import paths, such as `@/db` to `../db`, and `mock('@/db')` must then mean the same
// module. So each such path is added to the file as a probe, `_ls_paths([import('@/db')])`, for the other plugins to
// rewrite. Afterwards the probes are read back and removed.
import type { types as t } from '@babel/core';
import { type Compilation, generated, nodesIn } from '../compilation';
import {
  call,
  calledName,
  dynamicImport,
  expressionOf,
  statement,
  staticString,
  topLevelBlocks,
} from '../nodes';

const pathsOf = ({ apiPaths, jestActuals, hoisting }: Compilation): string[] => [
  ...apiPaths.keys(),
  ...(jestActuals ?? []),
  ...(hoisting?.needed ?? []),
];

export function addPathProbes(compilation: Compilation): void {
  // Under Babel 8, some plugins still know only Babel 7's node for import().
  const forms = compilation.target.importExpressions ? [false, true] : [false];
  const probes = pathsOf(compilation).map((path) => forms.map((form) => dynamicImport(form, path)));
  if (probes.length > 0)
    compilation.program.node.body.push(statement(call(generated(compilation, 'paths'), ...probes)));
}

/** Removes the probes, and fills `compilation.aliases` with the paths that were rewritten. */
export function takePathProbes(compilation: Compilation): void {
  const isProbes = (node: t.Statement): boolean =>
    calledName(expressionOf(node)) === generated(compilation, 'paths').name;
  const body = topLevelBlocks(compilation.program.node).find((block) => block.body.some(isProbes))?.body;
  if (!body) return;
  const probes = expressionOf(body.splice(body.findLastIndex(isProbes), 1)[0]!) as t.CallExpression;
  pathsOf(compilation).forEach((path, position) => {
    const texts = nodesIn(compilation, probes.arguments[position]!).map(staticString);
    for (const text of texts) if (text && text !== path) compilation.aliases.set(path, text);
  });
}
