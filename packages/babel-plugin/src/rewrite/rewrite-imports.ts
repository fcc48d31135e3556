// Lets the runtime see each import() before it starts, and turn its result into a patchable namespace.
//
//   import(path)  →  _ls.imported(_ls_request = _ls.request(_ls_file, path), import(_ls_request.specifier))
import type { NodePath, types as t } from '@babel/core';
import { callRuntime, type Compilation, generated, importerOf, temporary } from '../compilation';
import { assign, type ImportCall, keyOf, literal, member, sourceOf, staticString, swap } from '../nodes';
import { isRunner } from '../read/test-runners';

function setSource(node: ImportCall, source: t.Expression): void {
  if (node.type === 'ImportExpression') node.source = source;
  else node.arguments[0] = source;
}

/** import(path)  →  _ls.importing(_ls_file, path, (_ls_path) => import(_ls_path)), with a literal left in place */
function importOnDemand(compilation: Compilation, node: ImportCall): t.Expression {
  const source = sourceOf(node);
  const text = staticString(source);
  const params = text === undefined ? [generated(compilation, 'path')] : [];
  // Vite looks for its @vite-ignore comment inside the call.
  const inner = params[0] ? { ...params[0], leadingComments: source.leadingComments } : source;
  setSource(node, inner);
  const start = compilation.t.arrowFunctionExpression(params, node);
  // Both of Vitest's coverage providers would count it as one of the user's functions.
  compilation.t.addComment(start, 'leading', ' istanbul ignore next ');
  const shown = text === undefined ? { ...source, leadingComments: null } : literal(text);
  return callRuntime(compilation, 'importing', importerOf(compilation), shown, start);
}

function importWithRequest(compilation: Compilation, node: ImportCall): t.Expression {
  const source = sourceOf(node);
  const requestFor = (path: t.Expression): t.Expression =>
    callRuntime(compilation, 'request', importerOf(compilation), path);
  if (compilation.target.readsPaths)
    return callRuntime(compilation, 'imported', requestFor(literal(staticString(source) ?? null)), node);
  const request = temporary(compilation, 'request');
  setSource(node, member({ ...request }, 'specifier'));
  return callRuntime(compilation, 'imported', assign(request, requestFor(source)), node);
}

function valueAt(object: t.Node | null | undefined, key: string): t.Node | undefined {
  const properties = object?.type === 'ObjectExpression' ? object.properties : [];
  return (properties.find((each) => keyOf(each) === key) as t.ObjectProperty | undefined)?.value;
}

/** import(path, { with: { type } }) */
function typeAttribute(node: ImportCall): string | undefined {
  const options = node.type === 'ImportExpression' ? node.options : node.arguments[1];
  return options ? (staticString(valueAt(valueAt(options, 'with'), 'type')) ?? '') : undefined;
}

export function rewriteImports(compilation: Compilation, calls: NodePath<ImportCall>[]): void {
  // Inner calls first, so that an outer one takes its argument as rewritten.
  for (const path of calls.toReversed()) {
    const { node } = path;
    const specifier = staticString(sourceOf(node));
    const type = typeAttribute(node);
    if (specifier === undefined) {
      compilation.computed = true;
      compilation.computedTypes.push(type ?? null);
    } else if (isRunner(specifier)) continue;
    else
      compilation.dependencies.push({
        specifier,
        kind: 'import',
        eager: false,
        ...(type !== undefined && { type }),
      });

    const rewrite = compilation.target.importsOnDemand ? importOnDemand : importWithRequest;
    const rewritten = rewrite(compilation, node);
    [rewritten.leadingComments, node.leadingComments] = [node.leadingComments, null];
    swap(path, rewritten);
  }
}
