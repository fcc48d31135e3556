// In Jest's native ESM mode there is no global `jest`, and `jest.mock` does not affect imports. This pass points the
// file's uses of `jest` at the runtime's version of that object, so that they work as they do in CommonJS.
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, generated, importerOf, moduleTransformOf } from '../compilation';
import { calledName, identifier, keyOf, staticString } from '../nodes';

const MODULE_METHODS =
  /^(mock|unmock|doMock|dontMock|setMock|requireActual|requireMock|spyOn|replaceProperty|createMockFromModule|unstable_(un)?mockModule)$/;
const NEEDS_REAL = /^(requireActual|createMockFromModule)$/;

type JestUse = NodePath<t.Identifier>;

/** The reads of the global `jest`, and those of `jest` from `@jest/globals` that call a method about modules. */
function usesOfJest({ program }: Compilation): { globals: JestUse[]; imported: JestUse[] } {
  const globals: JestUse[] = [];
  const imported: JestUse[] = [];
  program.traverse({
    TSType: (path) => path.skip(),
    // If babel-jest's hoisting plugin has run first, it has replaced `jest` with this call.
    CallExpression: (path) =>
      void (calledName(path.node) === '_getJestObj' && path.replaceWith(identifier('jest'))),
    Identifier(path) {
      if (!(path as NodePath).isReferencedIdentifier()) return;
      const isAboutModules = MODULE_METHODS.test(keyOf(path.parent) ?? '');
      if (path.node.name === 'jest' && !path.scope.hasBinding('jest')) globals.push(path);
      else if (isAboutModules && path.referencesImport('@jest/globals', 'jest')) imported.push(path);
    },
  });
  return { globals, imported };
}

const isInTypeof = ({ parent }: JestUse): boolean => parent.type === 'UnaryExpression';

/** Whether a use is like a top-level `jest.mock('a');`, which only a file that is sure to run in Jest would contain. */
function isUnconditional(path: NodePath): boolean {
  if (path.isExpressionStatement()) return path.parent.type === 'Program';
  return /^(object|callee|expression)$/.test(String(path.key)) && isUnconditional(path.parentPath!);
}

/** typeof jest  →  _ls_file?.isTestFile() ? typeof _ls_jest : typeof jest */
function adoptInTestFiles(compilation: Compilation, use: JestUse): void {
  const { optionalMemberExpression, optionalCallExpression, conditionalExpression } = compilation.t;
  const asWritten = (isInTypeof(use) ? use.parentPath : use) as NodePath<t.Expression>;
  const ours = generated(compilation, 'jest');
  const adopted = asWritten.isUnaryExpression() ? { ...asWritten.node, argument: ours } : ours;
  const method = optionalMemberExpression(importerOf(compilation), identifier('isTestFile'), false, true);
  asWritten.replaceWith(
    conditionalExpression(optionalCallExpression(method, [], false), adopted, asWritten.node),
  );
}

export function adoptJest(compilation: Compilation): void {
  const { target, file } = compilation;
  if (!target.runsInJest || target.format !== 'module' || moduleTransformOf(compilation)) return;
  if (file.code && !file.code.includes('jest')) return;

  const { globals, imported } = usesOfJest(compilation);
  // Production code that tests `typeof jest` must get the same answer as without the plugin. Only Jest knows whether
  // this is a test file, so a file in doubt asks at run time.
  const inDoubt = globals.some(isInTypeof) && !globals.some(isUnconditional) ? globals : [];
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
