// Cuts top-level statements into pieces that hoisting can move one by one.
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, errorAt, generated, moduleTransformOf } from '../compilation';
import {
  declaration,
  declarator,
  expressionOf,
  importedName,
  isUsing,
  statement,
  toNode,
  unwrap,
} from '../nodes';

const USING_BESIDE_MOCK =
  'A mock() under a top-level "if" is hoisted, so it cannot share its block with "using". Give the mock() an "if" of its own.';

export const declarationOf = (node: t.Statement): t.Node =>
  (node as t.ExportNamedDeclaration).declaration ?? node;

/**
 * Replaces the program's statements with at least as many. Babel's cached paths refer to the array and to their index
 * in it, so the array is changed in place, and `get` then updates the indexes.
 */
export function setBody(program: NodePath<t.Program>, statements: t.Statement[]): void {
  statements.forEach((node, index) => (program.node.body[index] = node));
  program.get('body');
}

/** `const a = fn(), b = app();` becomes two statements, since a factory may need only one. */
function splitDeclaration(node: t.Statement): t.Statement[] {
  const inner = declarationOf(node);
  if (inner.type !== 'VariableDeclaration' || inner.declarations.length < 2) return [node];
  return inner.declarations.map((each) => {
    const part = { ...inner, declarations: [each], loc: each.loc };
    const piece = node === inner ? part : { ...node, declaration: part };
    return { ...piece, trailingComments: null } as t.Statement;
  });
}

/** `export { a } from './a.js'` becomes an import and an export, since only an import can wait for the mocks. */
function splitReexport(compilation: Compilation, node: t.Statement, index: number): t.Statement[] {
  if (node.type !== 'ExportNamedDeclaration' || !node.source || node.exportKind === 'type') return [node];
  const { t: types } = compilation;
  const values = node.specifiers.filter((each) => (each as t.ExportSpecifier).exportKind !== 'type');
  const localAt = (position: number): t.Identifier => generated(compilation, `e${index}_${position}`);
  const imports = values.map((each, position) => {
    if (each.type === 'ExportSpecifier') return types.importSpecifier(localAt(position), each.local);
    const build = importedName(each) === null ? types.importNamespaceSpecifier : types.importDefaultSpecifier;
    return build(localAt(position));
  });
  const exports = values.map(({ exported }, position) => types.exportSpecifier(localAt(position), exported));
  const { source, attributes, loc } = node;
  return [
    { type: 'ImportDeclaration', specifiers: imports, source, attributes, loc },
    types.exportNamedDeclaration(null, exports),
  ];
}

/** An expression as a statement with the same source position. */
export const statementInPlaceOf = (value: t.Expression): t.Statement => ({
  ...statement(value),
  loc: value.loc,
});

/** Rewrites `a && b;`, `a || b;` and `a ? b : c;` as `if` statements. Returns any other statement unchanged. */
function asIf({ t: types }: Compilation, node: t.Statement): t.Statement {
  const value = unwrap(expressionOf(node) ?? node);
  const choose = (test: t.Expression, yes?: t.Expression, no?: t.Expression): t.Statement => {
    const consequent = yes ? statementInPlaceOf(yes) : types.blockStatement([]);
    return { ...types.ifStatement(test, consequent, no && statementInPlaceOf(no)), loc: node.loc };
  };
  if (value.type === 'ConditionalExpression') return choose(value.test, value.consequent, value.alternate);
  if (value.type !== 'LogicalExpression' || value.operator === '??') return node;
  return value.operator === '&&'
    ? choose(value.left, value.right)
    : choose(value.left, undefined, value.right);
}

/** A split block's variables move to the top level, so each is renamed if its name is already in use there. */
function freeNames(block: NodePath<t.BlockStatement>, taken: Set<string>): void {
  const { scope } = block;
  for (const [name, { path }] of Object.entries(scope.bindings)) {
    if (isUsing(path.parent)) throw errorAt(path, 'CANNOT_HOIST', USING_BESIDE_MOCK);
    if (taken.has(name) || scope.parent.hasBinding(name) || scope.hasGlobal(name)) scope.rename(name);
    taken.add(name);
  }
}

/** Wraps a statement in `if (flag) { … }`. Declarations become `var`, so that the other pieces can see them. */
function guarded({ t: types }: Compilation, node: t.Statement, flag: t.Identifier | undefined): t.Statement {
  if (!flag || /^(Function|TSEnum)Declaration$/.test(node.type)) return node;
  let body = node;
  if (node.type === 'VariableDeclaration') body = { ...node, kind: 'var' };
  else if (node.type === 'ClassDeclaration')
    body = declaration('var', [declarator({ ...node.id! }, { ...node, type: 'ClassExpression' })]);
  return types.ifStatement({ ...flag }, types.blockStatement([body]));
}

/**
 * Takes apart each top-level `if` that holds one of `mocks`, so that hoisting can move the condition and the mock, and
 * leave the rest of the block. The condition is still evaluated once. Returns the program's new statements.
 *
 *   if (!process.env.LIVE) {                    if (!process.env.LIVE) var _ls_if1 = true;
 *     const query = fn();                       if (_ls_if1) var query = fn();
 *     mock('./db.js', () => ({ query }));   →   if (_ls_if1) mock('./db.js', () => ({ query }));
 *     app.start();                              if (_ls_if1) app.start();
 *   }
 */
function splitConditions(compilation: Compilation, mocks: NodePath[]): t.Statement[] {
  const around = new Set(mocks.flatMap((call) => call.getAncestry()));
  const taken = new Set(['exports', 'module', 'require']);
  for (const path of around) if (path.isBlockStatement()) freeNames(path, taken);
  const holders = new Set<t.Node>([...around].map(({ node }) => node));
  const holdsMock = (node: t.Statement): boolean => holders.has(expressionOf(node) ?? node);

  let flags = 0;
  function split(written: t.Statement, flag?: t.Identifier): t.Statement[] {
    if (!holdsMock(written)) return [guarded(compilation, written, flag)];
    const node = asIf(compilation, written);
    if (node.type === 'BlockStatement')
      return node.body
        .flatMap((each) => (holdsMock(each) ? [each] : splitDeclaration(each)))
        .flatMap((each) => split(each, flag));
    if (node.type !== 'IfStatement') return [guarded(compilation, node, flag)];
    const branches = (['consequent', 'alternate'] as const).flatMap((key) => {
      const branch = node[key];
      if (!branch) return [];
      const isTaken = generated(compilation, `if${++flags}`);
      node[key] = declaration('var', [declarator(isTaken, toNode(true))]);
      return split(branch, isTaken);
    });
    return [guarded(compilation, node, flag), ...branches];
  }
  return compilation.program.node.body.flatMap((node) => split(node));
}

export function splitStatements(compilation: Compilation, conditionalMocks: NodePath[]): void {
  const { program } = compilation;
  let split = splitConditions(compilation, conditionalMocks).flatMap(splitDeclaration);
  if (!moduleTransformOf(compilation))
    split = split.flatMap((node, index) => splitReexport(compilation, node, index));
  if (split.length === program.node.body.length) return;
  setBody(program, split);
  program.scope.crawl();
}
