// Older CommonJS keeps its code in a function that runs once: one that is called where it stands, or a UMD factory.
import type { NodePath, types as t } from '@babel/core';
import { isWrapper, keyOf, outermost } from '../nodes';

type FunctionPath = NodePath<t.Function>;

function inside(path: NodePath): NodePath {
  return isWrapper(path.node) ? inside(path.get('expression') as NodePath) : path;
}

/** The call in `(function () {})()` and in `(function () {}).call(this)`. */
function callOf(fn: NodePath): NodePath | undefined {
  const { key, parent, parentPath } = outermost(fn);
  if (key === 'callee') return parentPath!;
  return keyOf(parent) === 'call' && parentPath!.key === 'callee' ? parentPath!.parentPath! : undefined;
}

/** A top-level function that is called at once, or one that is handed to such a function. */
export function wrapsFile(fn: NodePath): boolean {
  if (!fn.isFunction() || !fn.scope.parent.path.isProgram()) return false;
  const { listKey, parentPath } = outermost(fn);
  const isFactory = listKey === 'arguments' && inside(parentPath!.get('callee') as NodePath).isFunction();
  return isFactory || callOf(fn) !== undefined;
}

/** The wrapping function that a call runs, if it does: directly, or as the parameter `factory`. */
export function wrapperCalledBy(call: NodePath<t.CallExpression>): FunctionPath | undefined {
  const callee = inside(call.get('callee'));
  const parameter = callee.isIdentifier() ? call.scope.getBinding(callee.node.name) : undefined;
  const outerCall = parameter?.kind === 'param' ? callOf(parameter.scope.path) : undefined;
  const given = outerCall && (outerCall.get('arguments') as NodePath[])[parameter!.path.key as number];
  const called = given ? inside(given) : callee;
  return wrapsFile(called) ? (called as FunctionPath) : undefined;
}

/** Its `return` statements that stand in no other statement. */
export function returnsOf(fn: FunctionPath): NodePath<t.ReturnStatement>[] {
  const body = fn.get('body');
  return body.isBlockStatement() ? body.get('body').filter((each) => each.isReturnStatement()) : [];
}
