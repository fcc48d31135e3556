// Lets the runtime see each import() before it starts, and turn its result into a patchable namespace.
//
//   import(path)  →  _ls.imported(_ls_file, _ls_path = path, import(_ls.request(_ls_file, _ls_path)))
import type { NodePath, types as t } from '@babel/core';
import { assign, type ImportCall, literal, sourceOf, staticString, swap } from './build';
import { callRuntime, type Compilation, generated, importerOf, temporary } from './compilation';
import { isBundled } from './target';
import { isRunner } from './test-runners';

/** import(path)  →  _ls.importing(_ls_file, path, (_ls_path) => import(_ls_path)), with a literal left in place */
function importOnDemand(compilation: Compilation, node: ImportCall): t.Expression {
  const source = sourceOf(node);
  const text = staticString(source);
  const params = text === undefined ? [generated(compilation, 'path')] : [];
  // Vite looks for its @vite-ignore comment inside the call.
  const inner = params[0] ? { ...params[0], leadingComments: source.leadingComments } : source;
  if (node.type === 'ImportExpression') node.source = inner;
  else node.arguments[0] = inner;
  const start = compilation.t.arrowFunctionExpression(params, node);
  // Both of Vitest's coverage providers would count it as one of the user's functions.
  compilation.t.addComment(start, 'leading', ' istanbul ignore next ');
  const shown = text === undefined ? { ...source, leadingComments: null } : literal(text);
  const importing = callRuntime(compilation, 'importing', importerOf(compilation), shown, start);
  [importing.leadingComments, node.leadingComments] = [node.leadingComments, null];
  return importing;
}

export function rewriteImports(compilation: Compilation, calls: NodePath<ImportCall>[]): void {
  // Inner calls first, so that an outer one takes its argument as rewritten.
  for (const path of calls.toReversed()) {
    const { node } = path;
    const specifier = staticString(sourceOf(node));
    if (specifier === undefined) compilation.computed = true;
    else if (isRunner(specifier)) continue;
    else compilation.dependencies.push({ specifier, kind: 'import', eager: false });

    if (compilation.target.host === 'vite') {
      swap(path, importOnDemand(compilation, node));
      continue;
    }

    let shown: t.Expression = literal(specifier ?? null);
    if (!isBundled(compilation.target)) {
      const variable = specifier === undefined ? temporary(compilation, 'path') : undefined;
      if (variable) shown = assign(variable, sourceOf(node));
      const request = callRuntime(
        compilation,
        'request',
        importerOf(compilation),
        variable ?? sourceOf(node),
      );
      if (node.type === 'ImportExpression') node.source = request;
      else node.arguments[0] = request;
    }
    const imported = callRuntime(compilation, 'imported', importerOf(compilation), shown, node);
    [imported.leadingComments, node.leadingComments] = [node.leadingComments, null];
    swap(path, imported);
  }
}
