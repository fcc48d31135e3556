// What the runtime and the later passes must know of a file's `mock()` calls, beyond hoisting them.
import type { NodePath, types as t } from '@babel/core';
import { callRuntime, type Compilation } from '../compilation';
import { staticString, unwrap } from '../nodes';
import { isRead, runsAtLoad } from './find-references';

/** The factory, and the variables and functions that it uses, directly or through another. */
function codeOf(factory: NodePath): Set<t.Node> {
  const parts = new Set([factory]);
  const follow = (path: NodePath<t.Identifier>): void => {
    const binding = isRead(path) ? path.scope.getBinding(path.node.name) : undefined;
    if (binding?.constant && binding.kind !== 'param') parts.add(binding.path);
  };
  for (const part of parts) {
    if (part.isIdentifier()) follow(part);
    else part.traverse({ Identifier: follow });
  }
  return new Set([...parts].map(({ node }) => node));
}

export function noteMocksInPlace(compilation: Compilation, calls: NodePath<t.CallExpression>[]): void {
  compilation.patchesAtLoad ||= calls.some(runsAtLoad);
  compilation.mocksInPlace = calls.map((path) => {
    const [first, factory] = path.get('arguments');
    return {
      specifier: staticString(first!.node),
      start: path.node.start ?? 0,
      code: factory ? codeOf(factory) : new Set(),
    };
  });
}

/** Whether a mock's own code reads a variable that got the same module earlier. It means the real one. */
export function readsSavedModule(
  { mocksInPlace }: Compilation,
  read: NodePath,
  load: t.CallExpression,
): boolean {
  const loaded = staticString(load.arguments[0]);
  return mocksInPlace.some(
    ({ specifier, start, code }) =>
      specifier !== undefined &&
      specifier === loaded &&
      (load.start ?? Infinity) < start &&
      read.find(({ node }) => code.has(node)) !== null,
  );
}

/** A parameter with a default value is not counted in a function's length, so the runtime would not see it. */
export function markOptionalReal(compilation: Compilation, { arguments: args }: t.CallExpression): void {
  const factory = args[1] && unwrap(args[1]);
  if (compilation.t.isFunction(factory) && factory.params[0]?.type === 'AssignmentPattern')
    args[1] = callRuntime(compilation, 'takesReal', args[1] as t.Expression);
}
