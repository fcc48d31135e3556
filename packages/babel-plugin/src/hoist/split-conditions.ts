// Takes apart a top-level `if` that holds a mock, so that hoisting can move the condition and the mock, and leave the
// other statements of the block where they are. The condition is still evaluated once.
//
//   if (!process.env.LIVE) {                    if (!process.env.LIVE) var _ls_if1 = true;
//     const query = fn();                       if (_ls_if1) var query = fn();
//     mock('./db.js', () => ({ query }));   →   if (_ls_if1) mock('./db.js', () => ({ query }));
//     app.start();                              if (_ls_if1) app.start();
//   }
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, errorAt, generated } from '../compilation';
import { declaration, declarator, literal, statement, unwrap } from '../nodes';
import { splitDeclaration } from './split-statements';

/** `a && b;`, `a || b;` and `a ? b : c;` as the `if` that they stand for. Any other statement stays as it is. */
function asIf({ t: types }: Compilation, node: t.Statement): t.Statement {
  const subject = node.type === 'ExpressionStatement' ? unwrap(node.expression) : node;
  const branch = (expression: t.Expression): t.Statement => ({
    ...statement(expression),
    loc: expression.loc,
  });
  const choose = (test: t.Expression, yes: t.Statement, no?: t.Statement): t.Statement => ({
    ...types.ifStatement(test, yes, no),
    loc: node.loc,
  });
  if (subject.type === 'ConditionalExpression')
    return choose(subject.test, branch(subject.consequent), branch(subject.alternate));
  if (subject.type !== 'LogicalExpression' || subject.operator === '??') return node;
  const { left, operator, right } = subject;
  return operator === '&&'
    ? choose(left, branch(right))
    : choose(left, types.blockStatement([]), branch(right));
}

/** A block's declarations become those of the file, so each needs a name that the file has no other use for. */
function freeNames(block: NodePath<t.BlockStatement>, taken: Set<string>): void {
  const { scope } = block;
  for (const [name, { path }] of Object.entries(scope.bindings)) {
    if ((path.parent as t.VariableDeclaration).kind?.includes('using')) {
      const problem =
        'A mock() under a top-level "if" is hoisted, so it cannot share its block with "using".';
      throw errorAt(path, 'CANNOT_HOIST', `${problem} Give the mock() an "if" of its own.`);
    }
    if (taken.has(name) || scope.parent.hasBinding(name) || scope.hasGlobal(name)) scope.rename(name);
    taken.add(name);
  }
}

function guarded({ t: types }: Compilation, node: t.Statement, flag: t.Identifier | undefined): t.Statement {
  if (!flag || /^(Function|TSEnum)Declaration$/.test(node.type)) return node;
  let body = node;
  if (node.type === 'VariableDeclaration') body = { ...node, kind: 'var' };
  else if (node.type === 'ClassDeclaration')
    body = declaration('var', [declarator({ ...node.id! }, { ...node, type: 'ClassExpression' })]);
  return types.ifStatement({ ...flag }, types.blockStatement([body]));
}

/** Gives the program's statements. `mocks` are the calls that stand under a condition. */
export function splitConditions(compilation: Compilation, mocks: NodePath[]): t.Statement[] {
  const around = new Set(mocks.flatMap((call) => call.getAncestry()));
  const taken = new Set(['exports', 'module', 'require']);
  for (const path of around) if (path.isBlockStatement()) freeNames(path, taken);
  const holders = new Set<t.Node>([...around].map(({ node }) => node));
  const holdsMock = (node: t.Statement): boolean =>
    holders.has(node.type === 'ExpressionStatement' ? node.expression : node);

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
      node[key] = declaration('var', [declarator(isTaken, literal(true))]);
      return split(branch, isTaken);
    });
    return [guarded(compilation, node, flag), ...branches];
  }
  return compilation.program.node.body.flatMap((node) => split(node));
}
