// In Jest's native ESM mode `jest` is no global, and `jest.mock` does not reach imports. Pointing those
// uses at the runtime's version of the object makes them work as they do in CommonJS.
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, generated, moduleTransformOf } from '../compilation';
import { identifier, keyOf, staticString } from '../nodes';

const MODULE_METHODS =
  /^(mock|unmock|doMock|dontMock|setMock|requireActual|requireMock|spyOn|replaceProperty|createMockFromModule|unstable_(un)?mockModule)$/;
const NEEDS_REAL = /^(requireActual|createMockFromModule)$/;

function usesOfJest({ program, test }: Compilation): NodePath<t.Identifier>[] {
  const globals: NodePath<t.Identifier>[] = [];
  const imported: NodePath<t.Identifier>[] = [];
  program.traverse({
    TSType: (path) => path.skip(),
    // babel-jest's hoisting, if it has run first, has put this call in the place of `jest`.
    CallExpression(path) {
      if (path.get('callee').isIdentifier({ name: '_getJestObj' })) path.replaceWith(identifier('jest'));
    },
    Identifier(path) {
      if (!(path as NodePath).isReferencedIdentifier()) return;
      if (path.node.name === 'jest' && !path.scope.hasBinding('jest')) globals.push(path);
      else if (
        MODULE_METHODS.test(keyOf(path.parent) ?? '') &&
        path.referencesImport('@jest/globals', 'jest')
      ) {
        imported.push(path);
      }
    },
  });
  // Production code that asks `typeof jest` must get the answer that it gets without the plugin.
  const asksFirst = !test && globals.some(({ parent }) => parent.type === 'UnaryExpression');
  return asksFirst ? imported : [...globals, ...imported];
}

export function adoptJest(compilation: Compilation): void {
  const { target, file } = compilation;
  if (!target.hasJestObject || target.format !== 'module' || moduleTransformOf(compilation)) return;
  if (file.code && !file.code.includes('jest')) return;

  for (const path of usesOfJest(compilation)) {
    compilation.jestActuals ??= [];
    const use = path.parentPath.parent;
    if (use.type === 'CallExpression' && NEEDS_REAL.test(keyOf(path.parent) ?? '')) {
      const specifier = staticString(use.arguments[0]);
      if (specifier !== undefined) compilation.jestActuals.push(specifier);
    }
    path.node.name = generated(compilation, 'jest').name;
  }
}

/** The calls of `jest.mock('a').unmock('b')`, first to last; none if the expression is anything else. */
export function jestMockChain(compilation: Compilation, expression: NodePath): NodePath<t.CallExpression>[] {
  const calls: NodePath<t.CallExpression>[] = [];
  let path = expression;
  while (path.isCallExpression() && /^(un)?mock$/.test(keyOf(path.node.callee) ?? '')) {
    calls.unshift(path);
    path = path.get('callee.object') as NodePath;
  }
  return path.isIdentifier({ name: generated(compilation, 'jest').name }) ? calls : [];
}
