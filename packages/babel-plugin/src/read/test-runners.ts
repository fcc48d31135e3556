// Which modules belong to the runner, and from which module a name comes.
import type { NodePath, types as t } from '@babel/core';
import { isImportCall, sourceOf, staticString, unwrap } from '../nodes';

const RUNNER_NAMES = 'node:test|bun:test|@jest/globals|vitest(/.*)?|mocha|ava|tap|tape|uvu|@?playwright/test';
const RUNNERS = new RegExp(`^(${RUNNER_NAMES})$`);
const QUOTED_RUNNER = new RegExp(`['"](${RUNNER_NAMES})['"]`);

/** Runners are loaded before any mock and never looked up: their own tools search the code for them by name. */
export const isRunner = (specifier: string): boolean => RUNNERS.test(specifier);

export const mayLoadRunner = (code: string): boolean => QUOTED_RUNNER.test(code);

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
