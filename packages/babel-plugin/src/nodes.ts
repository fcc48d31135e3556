// Plain node builders and readers, the same for Babel 7 and 8. What they build is ES5 wherever it can be,
// because it is added after the presets have run.
import type { NodePath, types as t } from '@babel/core';

export const identifier = (name: string): t.Identifier => ({ type: 'Identifier', name });

export function literal(value: string | number | boolean | null): t.Expression {
  if (value === null) return { type: 'NullLiteral' };
  if (typeof value === 'string') return stringLiteral(value);
  return typeof value === 'number' ? { type: 'NumericLiteral', value } : { type: 'BooleanLiteral', value };
}

export const stringLiteral = (value: string): t.StringLiteral => ({ type: 'StringLiteral', value });

export const array = (elements: t.Expression[]): t.ArrayExpression => ({ type: 'ArrayExpression', elements });

export function property(key: string, value: t.Expression): t.ObjectProperty {
  const name = /^[a-z]+$/i.test(key) ? identifier(key) : stringLiteral(key);
  return { type: 'ObjectProperty', key: name, value, computed: false, shorthand: false };
}

export function object(entries: Record<string, t.Expression | undefined>): t.ObjectExpression {
  const properties = Object.entries(entries).flatMap(([key, value]) => (value ? [property(key, value)] : []));
  return { type: 'ObjectExpression', properties };
}

export function member(owner: t.Expression, name: string): t.MemberExpression {
  const computed = !/^[\w$]+$/.test(name) || /^\d/.test(name);
  const key = computed ? stringLiteral(name) : identifier(name);
  return { type: 'MemberExpression', object: owner, property: key, computed };
}

export const call = (callee: t.Expression, ...args: t.Expression[]): t.CallExpression => ({
  type: 'CallExpression',
  callee,
  arguments: args,
});

export const assign = (left: t.Identifier, right: t.Expression): t.AssignmentExpression => ({
  type: 'AssignmentExpression',
  operator: '=',
  left,
  right,
});

export const awaited = (argument: t.Expression): t.AwaitExpression => ({ type: 'AwaitExpression', argument });

export const statement = (expression: t.Expression): t.ExpressionStatement => ({
  type: 'ExpressionStatement',
  expression,
});

export const declarator = (id: t.Identifier, init?: t.Expression): t.VariableDeclarator => ({
  type: 'VariableDeclarator',
  id,
  init,
});

export const declaration = (
  kind: t.VariableDeclaration['kind'],
  declarations: t.VariableDeclarator[],
): t.VariableDeclaration => ({ type: 'VariableDeclaration', kind, declarations });

export const importNamespace = (
  local: t.Identifier,
  source: string,
  attributes: t.ImportAttribute[] = [],
): t.ImportDeclaration => ({
  type: 'ImportDeclaration',
  specifiers: [{ type: 'ImportNamespaceSpecifier', local }],
  source: stringLiteral(source),
  attributes,
});

export function dynamicImport(
  ownNodeType: boolean,
  source: t.Expression,
  options?: t.Expression,
): t.Expression {
  if (ownNodeType) return { type: 'ImportExpression', source, options };
  return call({ type: 'Import' }, source, ...(options ? [options] : []));
}

export type ImportCall = t.ImportExpression | t.CallExpression;

export const isImportCall = (
  node: t.Node | null | undefined,
): node is t.ImportExpression | (t.CallExpression & { callee: t.Import }) =>
  node?.type === 'ImportExpression'
    ? !node.phase
    : node?.type === 'CallExpression' && node.callee.type === 'Import';

export const sourceOf = (node: ImportCall): t.Expression =>
  node.type === 'ImportExpression' ? node.source : (node.arguments[0] as t.Expression);

const WRAPPERS = new Set([
  'ParenthesizedExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
  'TypeCastExpression',
  'AsExpression',
]);

/** Parentheses and casts, which leave the value as it is. */
export const isWrapper = (node: t.Node): node is t.ParenthesizedExpression => WRAPPERS.has(node.type);

export function unwrap(node: t.Node): t.Node {
  while (isWrapper(node)) node = node.expression;
  return node;
}

export function outermost(path: NodePath): NodePath {
  while (path.parentPath && isWrapper(path.parent)) path = path.parentPath;
  return path;
}

export function staticString(node: t.Node | null | undefined): string | undefined {
  node &&= unwrap(node);
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]?.value.cooked;
  return undefined;
}

export const nameOf = (node: t.Identifier | t.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value;

/** The key of a property or member access, unless it is computed at run time. */
export function keyOf(node: t.Node): string | undefined {
  if (node.type !== 'MemberExpression' && node.type !== 'ObjectProperty') return undefined;
  const key = node.type === 'MemberExpression' ? node.property : node.key;
  return !node.computed && key.type === 'Identifier' ? key.name : staticString(key);
}

/** The same for `a.key` and `a?.key`, in whatever parentheses. */
export function memberName(start: t.Node): string | undefined {
  const node = unwrap(start);
  return keyOf(node.type === 'OptionalMemberExpression' ? { ...node, type: 'MemberExpression' } : node);
}

const containerOf = (path: NodePath): Record<string | number, t.Node> =>
  path.container as unknown as Record<string | number, t.Node>;

/** What stands at a path now, which is not its `node` after a swap. */
export const nodeAt = (path: NodePath): t.Node => containerOf(path)[path.key!]!;

/** Swaps a node without asking other plugins to visit the new one. It keeps the old one's position. */
export function swap(path: NodePath, node: t.Node): void {
  node.loc ??= path.node.loc;
  containerOf(path)[path.key!] = node;
}

export const hasModuleSyntax = ({ body }: t.Program): boolean =>
  body.some((node) => /^(Import|Export\w+)Declaration$/.test(node.type));

/** The program, and the `try` block into which the transform of a top-level `using` moves its statements. */
export const topLevelBlocks = (program: t.Program): (t.Program | t.BlockStatement)[] => [
  program,
  ...program.body.flatMap((node) => (node.type === 'TryStatement' && !node.loc ? [node.block] : [])),
];
