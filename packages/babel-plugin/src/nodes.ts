// Builds and inspects Babel nodes in a way that works under both Babel 7 and 8. Generated code is added after the
// presets have run, so it sticks to ES5 wherever it can.
import type { NodePath, types as t } from '@babel/core';

export const identifier = (name: string): t.Identifier => ({ type: 'Identifier', name });

export const stringLiteral = (value: string): t.StringLiteral => ({ type: 'StringLiteral', value });

/** An expression, or plain data that stands for its literal: `['a', 1]` for the array expression `['a', 1]`. */
export type Value = t.Expression | string | number | boolean | null | Value[];

export function toNode(value: Value): t.Expression {
  if (value === null) return { type: 'NullLiteral' };
  if (Array.isArray(value)) return { type: 'ArrayExpression', elements: value.map(toNode) };
  if (typeof value === 'object') return value;
  if (typeof value === 'string') return stringLiteral(value);
  return typeof value === 'number' ? { type: 'NumericLiteral', value } : { type: 'BooleanLiteral', value };
}

export function property(key: string, value: t.Expression): t.ObjectProperty {
  const name = /^[a-z]+$/i.test(key) ? identifier(key) : stringLiteral(key);
  return { type: 'ObjectProperty', key: name, value, computed: false, shorthand: false };
}

/** An object literal. Entries that are undefined are left out. */
export function object(entries: Record<string, Value | undefined>): t.ObjectExpression {
  const defined = Object.entries(entries).filter(([, value]) => value !== undefined);
  return {
    type: 'ObjectExpression',
    properties: defined.map(([key, value]) => property(key, toNode(value!))),
  };
}

export function member(owner: t.Expression, name: string): t.MemberExpression {
  const computed = !/^[\w$]+$/.test(name) || /^\d/.test(name);
  const key = computed ? stringLiteral(name) : identifier(name);
  return { type: 'MemberExpression', object: owner, property: key, computed };
}

export function call(callee: t.Expression, ...args: Value[]): t.CallExpression {
  return { type: 'CallExpression', callee, arguments: args.map(toNode) };
}

export function assign(left: t.Identifier, right: t.Expression): t.AssignmentExpression {
  return { type: 'AssignmentExpression', operator: '=', left, right };
}

export function sequence(...expressions: t.Expression[]): t.SequenceExpression {
  return { type: 'SequenceExpression', expressions };
}

export const awaited = (argument: t.Expression): t.AwaitExpression => ({ type: 'AwaitExpression', argument });

export function statement(expression: t.Expression): t.ExpressionStatement {
  return { type: 'ExpressionStatement', expression };
}

export function declarator(id: t.Identifier | t.ObjectPattern, init?: t.Expression): t.VariableDeclarator {
  return { type: 'VariableDeclarator', id, init };
}

export function declaration(
  kind: 'var' | 'let' | 'const',
  declarations: t.VariableDeclarator[],
): t.Statement {
  return { type: 'VariableDeclaration', kind, declarations };
}

export function importNamespace(local: t.Identifier, source: string): t.ImportDeclaration {
  const specifiers = [{ type: 'ImportNamespaceSpecifier', local } as const];
  return { type: 'ImportDeclaration', specifiers, source: stringLiteral(source), attributes: [] };
}

export function importMeta(): t.MetaProperty {
  return { type: 'MetaProperty', meta: identifier('import'), property: identifier('meta') };
}

/** `import(path, options)`. With `ownNodeType` it is Babel 8's `ImportExpression`, and otherwise Babel 7's call. */
export function dynamicImport(ownNodeType: boolean, path: string, options?: t.Expression): t.Expression {
  if (ownNodeType) return { type: 'ImportExpression', source: stringLiteral(path), options };
  return call({ type: 'Import' }, path, ...(options ? [options] : []));
}

export type ImportCall = t.ImportExpression | t.CallExpression;

/** Whether a node is `import(…)`, in either Babel's form. `import.source(…)` and `import.defer(…)` do not count. */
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

/** Whether a node is a pair of parentheses or a type cast, neither of which changes the value inside. */
export const isWrapper = (node: t.Node): node is t.ParenthesizedExpression => WRAPPERS.has(node.type);

export function unwrap(node: t.Node): t.Node {
  while (isWrapper(node)) node = node.expression;
  return node;
}

/** Climbs out of parentheses and casts: from `a` to `(a as T)`. */
export function outermost(path: NodePath): NodePath {
  while (path.parentPath && isWrapper(path.parent)) path = path.parentPath;
  return path;
}

/** The opposite of `outermost`. */
export const innermost = (path: NodePath): NodePath =>
  isWrapper(path.node) ? innermost(path.get('expression') as NodePath) : path;

/** The expression of an expression statement. */
export const expressionOf = (node: t.Node): t.Expression | undefined =>
  node.type === 'ExpressionStatement' ? node.expression : undefined;

/** The text of a string literal, or of a template literal without substitutions. */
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

/** Like `keyOf`, but also reads `a?.key`, and looks through parentheses and casts. */
export function memberName(start: t.Node): string | undefined {
  const node = unwrap(start);
  return keyOf(node.type === 'OptionalMemberExpression' ? { ...node, type: 'MemberExpression' } : node);
}

/** The `key: value` entries of an object literal. Any other node has none. */
export const entriesOf = (node: t.Node | null | undefined): t.ObjectProperty[] =>
  node?.type === 'ObjectExpression' ? node.properties.filter((each) => each.type === 'ObjectProperty') : [];

function dottedName(node: t.Node): string {
  if (node.type === 'MemberExpression') return `${dottedName(node.object)}.${keyOf(node)}`;
  return node.type === 'Identifier' ? node.name : '';
}

/** The callee of a call as it is spelt, such as `'Object.keys'`. Empty for any other node. */
export const calledName = (node: t.Node | undefined): string =>
  node?.type === 'CallExpression' ? dottedName(node.callee) : '';

/** The name that an import specifier takes from its module. Null for `* as name`. */
export function importedName(node: t.Node): string | null {
  if (node.type === 'ImportSpecifier') return nameOf(node.imported);
  if (node.type === 'ExportSpecifier') return nameOf(node.local);
  return node.type.endsWith('NamespaceSpecifier') ? null : 'default';
}

const containerOf = (path: NodePath): Record<string | number, t.Node> =>
  path.container as unknown as Record<string | number, t.Node>;

/** The node that is in the tree at this path now. After a `swap`, `path.node` is still the old node. */
export const nodeAt = (path: NodePath): t.Node => containerOf(path)[path.key!]!;

/**
 * Replaces a node, and gives the new one the old one's source position. Unlike Babel's `replaceWith`, this does not
 * queue the new node for other plugins to visit.
 */
export function swap(path: NodePath, node: t.Node): void {
  node.loc ??= path.node.loc;
  containerOf(path)[path.key!] = node;
}

/** Whether a node is a `using` or an `await using` declaration. */
export const isUsing = (node: t.Node): boolean =>
  node.type === 'VariableDeclaration' && node.kind.includes('using');

export const hasModuleSyntax = ({ body }: t.Program): boolean =>
  body.some((node) => /^(Import|Export\w+)Declaration$/.test(node.type));

/**
 * The blocks that hold the file's top-level statements. When Babel compiles a top-level `using`, it moves them from the
 * program into a generated `try` block.
 */
export const topLevelBlocks = (program: t.Program): (t.Program | t.BlockStatement)[] => [
  program,
  ...program.body.flatMap((node) => (node.type === 'TryStatement' && !node.loc ? [node.block] : [])),
];

/** The paths below `root` that are outside every function, in order of evaluation: each follows its children. */
export function pathsOutsideFunctions(root: NodePath): NodePath[] {
  const found: NodePath[] = [];
  if (!root.isFunction())
    root.traverse({ Function: (path) => path.skip(), exit: (path) => void found.push(path) });
  return found;
}
