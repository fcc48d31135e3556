// Small questions about a syntax tree.
import type { NodePath, types as t } from '@babel/core';
import { innermost, isImportCall, keyOf, outermost, staticString } from '@liveseam/babel-plugin/nodes';
import { keyOf as keyOfMember } from '../../config/find-values';

export type Call = NodePath<t.CallExpression>;
export type Binding = NonNullable<ReturnType<NodePath['scope']['getBinding']>>;

/** With its parentheses, casts and `await`. */
export function outer(path: NodePath): NodePath {
  const wrapped = outermost(path);
  return wrapped.parentPath?.isAwaitExpression() ? outer(wrapped.parentPath) : wrapped;
}

export const bindingOf = (path: NodePath): Binding | undefined =>
  path.isIdentifier() || path.isJSXIdentifier() ? path.scope.getBinding(path.node.name) : undefined;

/** What an expression stands for: a constant's first value, a function's declaration, or else itself. */
export function valueOf(path: NodePath, depth = 0): NodePath {
  const binding = bindingOf(innermost(path));
  if (!binding?.constant || depth > 10) return innermost(path);
  if (binding.path.isFunctionDeclaration()) return binding.path;
  const hasValue =
    binding.path.isVariableDeclarator() &&
    binding.path.node.id === binding.identifier &&
    binding.path.node.init;
  return hasValue ? valueOf(binding.path.get('init') as NodePath, depth + 1) : innermost(path);
}

/** The path that an argument gives: as text, through a constant, or as `import('./a.js')`. */
export function specifierOf(path: NodePath | undefined): string | undefined {
  const value = path && valueOf(path);
  return value && isImportCall(value.node) ? loadedBy(value.node) : staticString(value?.node);
}

/** The path in a `require()` or an `import()`. */
function loadedBy(node: t.Node): string | undefined {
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

/** The members of an object literal, by key. Undefined for anything else, or if a key is not known. */
export function membersOf(path: NodePath): Map<string, NodePath> | undefined {
  const members = path.isObjectExpression() ? path.get('properties') : undefined;
  const entries = members?.map((member) => [keyOfMember(member.node), member] as [string, NodePath]);
  return entries?.every(([key]) => key !== undefined) ? new Map(entries) : undefined;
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

/** The expression and all below it that run at once, which leaves out the bodies of nested functions. */
export function immediateParts(root: NodePath): NodePath[] {
  const parts = [root];
  root.traverse({
    enter: (path) => void (path.isFunction() || isType(path) ? path.skip() : parts.push(path)),
  });
  return parts;
}

/** The name of the runner's function that gets this callback: `it` in `it.each(rows)('name', callback)`. */
export function declarerOf(callback: NodePath | null): string | undefined {
  if (!callback?.parentPath?.isCallExpression() || callback.listKey !== 'arguments') return undefined;
  const callee = callback.parentPath.get('callee');
  // The root may be a module, as in `test.describe`, and then the method has the name.
  const names = [keyOf(callee.node) ?? '', String(rootOf(callee))];
  return names.find((name) => /^(it|test|describe|suite|context|(before|after)(Each|All)?)$/.test(name));
}

const isType = (path: NodePath): boolean =>
  path.isTSType() || path.isFlow() || /^TS(Type(Annotation|Parameter|Alias)|Interface)/.test(path.type);

/** The places that read a variable when the file runs. */
export const readsOf = (variable: Binding | undefined): NodePath[] =>
  (variable?.referencePaths ?? []).filter((each) => !each.findParent(isType));

/** `key` is the member that is read, `*` if that is computed, or undefined where the object is used as a whole. */
export interface MemberUse {
  key: string | undefined;
  path: NodePath;
}

/** Where an object goes, through variables and destructuring. */
export function usesOf(object: NodePath, seen = new Set<Binding>()): MemberUse[] {
  const [access, receiver] = [accessOn(outer(object)), receiverOf(object)];
  if (access) return [{ key: keyOf(access.node) ?? '*', path: access }];
  if (receiver?.isObjectPattern())
    return receiver.get('properties').flatMap((member) => {
      const variable = member.isObjectProperty() && bindingOf(member.get('value'));
      return (variable ? readsOf(variable) : [member]).map((path) => ({
        key: keyOf(member.node) ?? '*',
        path,
      }));
    });
  const variable = receiver && bindingOf(receiver);
  if (!variable) return statementOf(object) ? [] : [{ key: undefined, path: outer(object) }];
  return seen.has(variable) ? [] : readsOf(variable).flatMap((each) => usesOf(each, seen.add(variable)));
}

export const isWritten = (path: NodePath): boolean =>
  path.parentPath!.isAssignmentExpression({ left: path.node }) ||
  path.parentPath!.isUnaryExpression({ operator: 'delete' }) ||
  path.parentPath!.isUpdateExpression();

/** What a chain of members, calls and assignments starts with: `a` in `a.b().c = 1`. */
export function rootOf(start: NodePath): NodePath {
  const path = innermost(start);
  const key = ['object', 'callee', 'left', 'argument', 'expression', 'tag'].find(
    (each) => (path.get(each) as NodePath).node?.type,
  );
  return key ? rootOf(path.get(key) as NodePath) : path;
}

/** Whether the variable comes from an `import` or a `require`. */
export const holdsModule = ({ kind, path }: Binding): boolean =>
  kind === 'module' || immediateParts(path).some(({ node }) => loadedBy(node) !== undefined);

/** Whether the value is surely a function: one that is written out, or a mock function of a runner or of Sinon. */
export function isFunctionValue(given: NodePath): boolean {
  const value = valueOf(given);
  if (!value.isCallExpression()) return value.isFunction() || value.isClass();
  const callee = value.get('callee');
  if (!callee.isMemberExpression()) return false;
  const name = keyOf(callee.node) ?? '';
  // A method of a mock function, such as `mockReturnValue` or Sinon's `returns`, gives that function back.
  const object = innermost(callee.get('object'));
  return object.isCallExpression() ? isFunctionValue(object) : /^(fn|stub|spy|fake)$/.test(name);
}
