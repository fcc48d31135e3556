// Lets the runtime see each import() before it starts, and turn its result into a patchable namespace.
//
//   import(path)  →  _ls.imported(_ls_request = _ls.request(_ls_file, path), import(_ls_request.specifier))
import type { NodePath, types as t } from '@babel/core';
import { callForFile, callRuntime, type Compilation, generated, temporary } from '../compilation';
import {
  assign,
  entriesOf,
  type ImportCall,
  keyOf,
  member,
  sourceOf,
  staticString,
  swap,
  type Value,
} from '../nodes';
import { isRunner } from '../read/specifiers';

function setSource(node: ImportCall, source: t.Expression): void {
  if (node.type === 'ImportExpression') node.source = source;
  else node.arguments[0] = source;
}

/**
 * Wraps the `import()` in a function that the runtime calls when it is ready. A literal path stays in the call, where
 * Vite must find it.
 *
 *   import(path)  →  _ls.importing(_ls_file, path, (_ls_path) => import(_ls_path))
 */
function importOnDemand(compilation: Compilation, node: ImportCall): t.Expression {
  const source = sourceOf(node);
  const text = staticString(source);
  const params = text === undefined ? [generated(compilation, 'path')] : [];
  // Vite looks for its @vite-ignore comment inside the call.
  const inner = params[0] ? { ...params[0], leadingComments: source.leadingComments } : source;
  setSource(node, inner);
  const start = compilation.t.arrowFunctionExpression(params, node);
  // Without this, both of Vitest's coverage providers would count the arrow as one of the user's functions.
  compilation.t.addComment(start, 'leading', ' istanbul ignore next ');
  return callForFile(compilation, 'importing', text ?? { ...source, leadingComments: null }, start);
}

/** The form at the top of this file. The `import()` stays where it is, so that errors and tools see it as written. */
function importWithRequest(compilation: Compilation, node: ImportCall): t.Expression {
  const source = sourceOf(node);
  const requestFor = (path: Value): t.Expression => callForFile(compilation, 'request', path);
  // A bundler must find the `import()` with its argument as written.
  if (compilation.target.readsPaths)
    return callRuntime(compilation, 'imported', requestFor(staticString(source) ?? null), node);
  const request = temporary(compilation, 'request');
  setSource(node, member({ ...request }, 'specifier'));
  return callRuntime(compilation, 'imported', assign(request, requestFor(source)), node);
}

const valueAt = (object: t.Node | undefined, key: string): t.Node | undefined =>
  entriesOf(object).find((each) => keyOf(each) === key)?.value;

/** The `type` in `import(path, { with: { type } })`. Empty if there are options, but no literal type in them. */
function typeAttribute(node: ImportCall): string | undefined {
  const options = node.type === 'ImportExpression' ? node.options : node.arguments[1];
  return options ? (staticString(valueAt(valueAt(options, 'with'), 'type')) ?? '') : undefined;
}

/** Also records each `import()` for the file's outline. */
export function rewriteImports(compilation: Compilation, calls: NodePath<ImportCall>[]): void {
  // Inner calls first, so that an outer one takes its argument as rewritten.
  for (const path of calls.toReversed()) {
    const { node } = path;
    const specifier = staticString(sourceOf(node));
    const type = typeAttribute(node);
    const attributes = type === undefined ? {} : { type };
    if (specifier === undefined) {
      compilation.computed = true;
      compilation.computedTypes.push(type ?? null);
    } else if (isRunner(specifier)) continue;
    else compilation.dependencies.push({ specifier, kind: 'import', eager: false, ...attributes });

    const rewrite = compilation.target.importsOnDemand ? importOnDemand : importWithRequest;
    const rewritten = rewrite(compilation, node);
    [rewritten.leadingComments, node.leadingComments] = [node.leadingComments, null];
    swap(path, rewritten);
  }
}
