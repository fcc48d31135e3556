// What marks a file as a test file, and which modules belong to the runner.
import { basename } from 'node:path';
import type { NodePath, types as t } from '@babel/core';
import type { Compilation } from '../compilation';
import { isImportCall, keyOf, sourceOf, staticString, unwrap } from '../nodes';

const RUNNER_NAMES = 'node:test|@jest/globals|vitest(/.*)?|mocha|ava|tap|tape|uvu|@?playwright/test';
const RUNNERS = new RegExp(`^(${RUNNER_NAMES})$`);
const QUOTED_RUNNER = new RegExp(`['"](${RUNNER_NAMES})['"]`);
const DECLARES_TESTS = /^(describe|it|test|suite|specify|[fx](describe|it))$/;
const TEST_FILE_NAME = /([._-](test|spec)|Spec|^test)\.[cm]?[jt]sx?$/;

/** Runners are loaded before any mock and never looked up: their own tools search the code for them by name. */
export const isRunner = (specifier: string): boolean => RUNNERS.test(specifier);

export const mayLoadRunner = (code: string): boolean => QUOTED_RUNNER.test(code);

export const isOurs = (specifier: string): boolean => specifier === 'liveseam';

function loadedIn(start: t.Node, scope: NodePath['scope'], seen: string[]): string | undefined {
  const node = unwrap(start);
  if (isImportCall(node)) return staticString(sourceOf(node));
  if (node.type === 'Identifier') return originOf(node.name, scope, seen);
  if (node.type === 'AwaitExpression') return loadedIn(node.argument, scope, seen);
  if (node.type === 'MemberExpression') return loadedIn(node.object, scope, seen);
  const isRequire = node.type === 'CallExpression' && (node.callee as t.Identifier).name === 'require';
  return isRequire ? staticString(node.arguments[0]) : undefined;
}

/** The module from which a name is imported or required. */
export function originOf(name: string, scope: NodePath['scope'], seen: string[] = []): string | undefined {
  const path = seen.includes(name) ? undefined : scope.getBinding(name)?.path;
  if (path?.parent.type === 'ImportDeclaration') return path.parent.source.value;
  if (path?.isTSImportEqualsDeclaration())
    return staticString((path.node.moduleReference as t.TSExternalModuleReference).expression);
  return path?.isVariableDeclarator() && path.node.init
    ? loadedIn(path.node.init, scope, [...seen, name])
    : undefined;
}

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
  const { scope } = program;
  const isRunners = (name: string): boolean =>
    !scope.getBinding(name) || isRunner(originOf(name, scope) ?? '');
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
