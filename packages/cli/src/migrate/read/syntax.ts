// Small questions about a tree.
import type { NodePath, types as t } from '@babel/core';
import {
  isImportCall,
  isWrapper,
  keyOf,
  nameOf,
  outermost,
  staticString,
} from '@liveseam/babel-plugin/nodes';

export type Call = NodePath<t.CallExpression>;
export type Binding = NonNullable<ReturnType<NodePath['scope']['getBinding']>>;

/** Without its parentheses and casts. */
export function inner(path: NodePath): NodePath {
  while (isWrapper(path.node)) path = path.get('expression') as NodePath;
  return path;
}

/** With its parentheses, casts and `await`. */
export function outer(path: NodePath): NodePath {
  const wrapped = outermost(path);
  return wrapped.parentPath?.isAwaitExpression() ? outer(wrapped.parentPath) : wrapped;
}

export const bindingOf = (path: NodePath): Binding | undefined =>
  path.isIdentifier() || path.isJSXIdentifier() ? path.scope.getBinding(path.node.name) : undefined;

/** What an expression stands for: a constant's first value, a function's declaration, or else itself. */
export function valueOf(path: NodePath, depth = 0): NodePath {
  const binding = bindingOf(inner(path));
  if (!binding?.constant || depth > 10) return inner(path);
  if (binding.path.isFunctionDeclaration()) return binding.path;
  const hasValue =
    binding.path.isVariableDeclarator() &&
    binding.path.node.id === binding.identifier &&
    binding.path.node.init;
  return hasValue ? valueOf(binding.path.get('init') as NodePath, depth + 1) : inner(path);
}

/** The path that an argument gives: as text, through a constant, or as `import('./a.js')`. */
export function specifierOf(path: NodePath | undefined): string | undefined {
  const value = path && valueOf(path);
  return value && isImportCall(value.node) ? loadedBy(value.node) : staticString(value?.node);
}

/** The path in a `require()` or an `import()`. */
export function loadedBy(node: t.Node): string | undefined {
  if (node.type === 'ImportExpression') return staticString(node.source);
  if (node.type !== 'CallExpression') return undefined;
  const { callee } = node;
  const isLoad = callee.type === 'Import' || (callee.type === 'Identifier' && callee.name === 'require');
  return isLoad ? staticString(node.arguments[0]) : undefined;
}

/** The path that a statement or an expression loads when the file runs. Types load nothing. */
export function importedBy(node: t.Node): string | undefined {
  if (node.type === 'TSExternalModuleReference') return node.expression.value;
  if (node.type === 'ImportDeclaration') return node.importKind === 'type' ? undefined : node.source.value;
  if (node.type === 'ExportNamedDeclaration' || node.type === 'ExportAllDeclaration')
    return node.exportKind === 'type' ? undefined : node.source?.value;
  return loadedBy(node);
}

export function keyOfMember(node: t.Node): string | undefined {
  if (node.type !== 'ObjectMethod') return keyOf(node);
  return node.key.type === 'Identifier' && !node.computed ? nameOf(node.key) : staticString(node.key);
}

/** The members of an object literal, by key. Undefined for anything else, or if a key is not known. */
export function membersOf(path: NodePath): Map<string, NodePath> | undefined {
  if (!path.isObjectExpression()) return undefined;
  const members = new Map<string, NodePath>();
  for (const member of path.get('properties')) {
    const key = keyOfMember(member.node);
    if (key === undefined) return undefined;
    members.set(key, member);
  }
  return members;
}

export const valueOfMember = (member: NodePath): NodePath =>
  member.isObjectProperty() ? (member.get('value') as NodePath) : member;

/** The member access of which this is the object. */
export function accessOn(path: NodePath): NodePath<t.MemberExpression> | undefined {
  const { parentPath, key } = outermost(path);
  return key === 'object' && parentPath?.isMemberExpression() ? parentPath : undefined;
}

/** The call of which this is the callee. */
export function callOf(path: NodePath): Call | undefined {
  const { parentPath, key } = outermost(path);
  return key === 'callee' && parentPath?.isCallExpression() ? parentPath : undefined;
}

/** The whole of `jest.mock('a').mock('b')`, for any link of it. */
export function chainOf(call: NodePath): NodePath {
  const access = accessOn(call);
  const next = access && callOf(access);
  return next ? chainOf(next) : call;
}

/** The statement that consists of this expression, awaited or not. */
export function statementOf(path: NodePath): NodePath | undefined {
  const { parentPath } = outer(path);
  return parentPath?.isExpressionStatement() ? parentPath : undefined;
}

/** The pattern or the name that gets this expression's value. */
export function receiverOf(path: NodePath): NodePath | undefined {
  const { parentPath, key } = outer(path);
  if (key === 'init' && parentPath?.isVariableDeclarator()) return parentPath.get('id');
  return key === 'right' && parentPath?.isAssignmentExpression({ operator: '=' })
    ? parentPath.get('left')
    : undefined;
}

/** Whether Liveseam would hoist a `mock()` that stood here. */
export function isTopLevel(path: NodePath): boolean {
  const { parentPath } = outer(path);
  const statement = parentPath?.isVariableDeclarator() ? parentPath.parentPath : statementOf(path);
  return /^(Program|ExportNamedDeclaration)$/.test(statement?.parent.type ?? '');
}

/** What a function may return. A `return` without a value is left out. */
export function resultsOf(path: NodePath<t.Function>): NodePath[] {
  const body = path.get('body') as NodePath;
  if (!body.isBlockStatement()) return [body];
  const results: NodePath[] = [];
  body.traverse({
    Function: (nested) => nested.skip(),
    ReturnStatement: (each) => void (each.node.argument && results.push(each.get('argument') as NodePath)),
  });
  return results;
}

/** The expression and all below it that run at once, which leaves out the bodies of nested functions. */
export function immediateParts(root: NodePath): NodePath[] {
  const parts = [root];
  root.traverse({
    enter: (path) => void (path.isFunction() || path.isTSType() ? path.skip() : parts.push(path)),
  });
  return parts;
}

/** The variables from outside it that any part of it reads. */
export function variablesUsedIn(root: NodePath): Binding[] {
  const found = new Set<Binding | undefined>();
  root.traverse({ Identifier: (path) => void (path.isReferencedIdentifier() && found.add(bindingOf(path))) });
  return [...found].filter(
    (each): each is Binding => each !== undefined && each.path !== root && !root.isAncestor(each.path),
  );
}

/** The name of the runner's function that gets this callback: `it` in `it.each(rows)('name', callback)`. */
export function declarerOf(callback: NodePath | null): string | undefined {
  if (!callback?.parentPath?.isCallExpression() || callback.listKey !== 'arguments') return undefined;
  const names: string[] = [];
  let node: t.Node = callback.parentPath.node.callee;
  while (node.type === 'MemberExpression' || node.type === 'CallExpression') {
    names.push(keyOf(node) ?? '');
    node = node.type === 'MemberExpression' ? node.object : node.callee;
  }
  if (node.type === 'Identifier') names.push(node.name);
  return names.find((name) => /^(it|test|describe|suite|context|(before|after)(Each|All)?)$/.test(name));
}

export const isTest = (callback: NodePath | null): boolean => /^(it|test)$/.test(declarerOf(callback) ?? '');
