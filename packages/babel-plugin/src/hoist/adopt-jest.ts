// In Jest's native ESM mode `jest` is no global, and `jest.mock` does not reach imports. Pointing those
// uses at the runtime's version of the object makes them work as they do in CommonJS.
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, generated, importerOf, moduleTransformOf } from '../compilation';
import { identifier, keyOf, staticString } from '../nodes';

const MODULE_METHODS =
  /^(mock|unmock|doMock|dontMock|setMock|requireActual|requireMock|spyOn|replaceProperty|createMockFromModule|unstable_(un)?mockModule)$/;
const NEEDS_REAL = /^(requireActual|createMockFromModule)$/;

type Use = NodePath<t.Identifier>;

function usesOfJest({ program }: Compilation): { globals: Use[]; imported: Use[] } {
  const globals: Use[] = [];
  const imported: Use[] = [];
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
  return { globals, imported };
}

const isAsking = ({ parent }: Use): boolean => parent.type === 'UnaryExpression';

/** As in `jest.mock('a');` at the top level, which a file can only say if it is sure to have the object. */
function isUnconditional(path: NodePath): boolean {
  if (path.isExpressionStatement()) return path.parent.type === 'Program';
  return /^(object|callee|expression)$/.test(String(path.key)) && isUnconditional(path.parentPath!);
}

/** typeof jest  →  _ls_file?.isTestFile() ? typeof _ls_jest : typeof jest */
function adoptInTestFiles(compilation: Compilation, use: Use): void {
  const { t: types } = compilation;
  const asWritten = (isAsking(use) ? use.parentPath : use) as NodePath<t.Expression>;
  const ours = generated(compilation, 'jest');
  const method = types.optionalMemberExpression(
    importerOf(compilation),
    identifier('isTestFile'),
    false,
    true,
  );
  const adopted = asWritten.isUnaryExpression() ? { ...asWritten.node, argument: ours } : ours;
  const isTestFile = types.optionalCallExpression(method, [], false);
  asWritten.replaceWith(types.conditionalExpression(isTestFile, adopted, asWritten.node));
}

export function adoptJest(compilation: Compilation): void {
  const { target, file } = compilation;
  if (!target.hasJestObject || target.format !== 'module' || moduleTransformOf(compilation)) return;
  if (file.code && !file.code.includes('jest')) return;

  const { globals, imported } = usesOfJest(compilation);
  // Production code that asks `typeof jest` must get the answer that it gets without the plugin. Only Jest knows
  // whether this is such code, so the file finds out as it runs.
  const inDoubt = globals.some(isAsking) && !globals.some(isUnconditional) ? globals : [];
  for (const path of [...globals, ...imported]) {
    compilation.jestActuals ??= [];
    if (inDoubt.includes(path)) {
      adoptInTestFiles(compilation, path);
      continue;
    }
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
