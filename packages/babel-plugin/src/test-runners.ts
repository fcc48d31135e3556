// What marks a file as a test file, and which modules belong to the runner.
import { basename } from 'node:path';
import type { types as t } from '@babel/core';
import { keyOf, staticString } from './build';
import type { Compilation } from './compilation';

const RUNNERS = /^(node:test|@jest\/globals|vitest(\/.*)?|mocha|ava|tap|tape|uvu)$/;
const DECLARES_TESTS = /^(describe|it|test|suite|specify|[fx](describe|it))$/;
const TEST_FILE_NAME = /([._-](test|spec)|Spec|^test)\.[cm]?[jt]sx?$/;

/** Runners are loaded before any mock and never looked up: their own tools search the code for them by name. */
export const isRunner = (specifier: string): boolean => RUNNERS.test(specifier);

export const isOurs = (specifier: string): boolean => specifier === 'liveseam';

/** The `test` of `test.each([])('name', …)`. */
function firstName(node: t.Node): string | undefined {
  if (node.type === 'AwaitExpression') return firstName(node.argument);
  if (node.type === 'CallExpression') return firstName(node.callee);
  if (node.type === 'MemberExpression') return firstName(node.object);
  return node.type === 'Identifier' ? node.name : undefined;
}

/** Only a test file gets mocks of its own where files share a process. Set-up files and helpers do not. */
export function isTestFile({ file, program, t: types }: Compilation): boolean {
  if (TEST_FILE_NAME.test(basename(file.opts.filename ?? ''))) return true;
  const isRunners = (name: string): boolean => {
    const declaration = program.scope.getBinding(name)?.path.getStatementParent();
    let found = !declaration;
    types.traverseFast(declaration?.node, (node) => void (found ||= isRunner(staticString(node) ?? '')));
    return found;
  };
  const declaresTest = (node: t.Statement): boolean => {
    if (node.type === 'BlockStatement') return node.body.some(declaresTest);
    if (node.type === 'IfStatement') return declaresTest(node.consequent);
    if (types.isLoop(node)) return declaresTest(node.body);
    if (node.type !== 'ExpressionStatement' || node.expression.type === 'Identifier') return false;
    const name = firstName(node.expression) ?? '';
    const method = node.expression.type === 'CallExpression' ? (keyOf(node.expression.callee) ?? '') : '';
    return (
      (DECLARES_TESTS.test(name) ? !/^(before|after)/.test(method) : method === 'test') && isRunners(name)
    );
  };
  return program.node.body.some(declaresTest);
}
