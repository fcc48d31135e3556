// Finds the top-level names that `internals()` can reach in a file that is compiled with the option `internals`.
import type { NodePath, types as t } from '@babel/core';
import type { Compilation } from '../compilation';
import { identifier, unwrap } from '../nodes';
import { isCounter, loadIn } from './compiled-shapes';
import { isVitestHoisted } from './find-references';
import { CALL, originOf } from './origins';
import type { CommonJsTables } from './read-commonjs';
import type { FileTables } from './read-file';
import { isApiOrRunner } from './specifiers';

/** Vitest moves `const a = vi.hoisted(…)` above our header, where no lookup exists yet. */
function isMovedByVitest({ init }: t.VariableDeclarator): boolean {
  const value = init && unwrap(init.type === 'AwaitExpression' ? init.argument : init);
  return !!value && isVitestHoisted(value);
}

function declaresValue(path: NodePath): boolean {
  if ([path.node, path.parent].some((node) => (node as t.VariableDeclaration).declare)) return false;
  if (path.isVariableDeclarator()) return !isMovedByVitest(path.node);
  return path.isFunctionDeclaration() || path.isClassDeclaration() || path.isTSEnumDeclaration();
}

/** The names that the user has declared. This must run before other plugins add declarations of their own. */
export function readTopLevelNames({ program: { scope } }: Compilation): string[] {
  // Leave out what is imported from Liveseam or the runner, and Istanbul's coverage function.
  const isOfTools = (name: string): boolean => {
    const origin = originOf(identifier(name), scope);
    const module = origin?.steps.includes(CALL) ? '' : (origin?.module ?? '');
    const counts = (read: NodePath): boolean => read.find(({ node }) => isCounter(node)) !== null;
    return isApiOrRunner(module) || scope.bindings[name]!.referencePaths.some(counts);
  };
  return Object.entries(scope.bindings).flatMap(([name, { path }]) =>
    declaresValue(path) && !isOfTools(name) ? [name] : [],
  );
}

/**
 * Maps variables to the names of their exports. Hand-written CommonJS exports a copy of a variable's value, so the two
 * count as one binding only if neither is reassigned.
 */
function exportsOfCommonJs({ pairings, isConverted }: CommonJsTables, own: string[]): Map<string, string> {
  const exported = new Map<string, string>();
  for (const [variable, { names, isCertain }] of pairings) {
    const name = [...names].find((each) => each !== null);
    if (name !== undefined && (isCertain || isConverted)) exported.set(variable.identifier.name, name);
  }
  // tsc compiles `export const a` to `exports.a` alone, with no variable.
  const paired = new Set([...pairings.values()].flatMap(({ names }) => [...names]));
  for (const name of own) if (name !== 'default' && !paired.has(name)) exported.set(name, name);
  return exported;
}

/** Sets `tables.exportedNames`, and returns the other top-level names, each of which needs a lookup of its own. */
export function readInternals({ program, topLevelNames }: Compilation, tables: FileTables): string[] {
  const { bindings, ownExports, commonJs } = tables;
  const exported =
    commonJs?.isConverted || commonJs?.pairings.size ? exportsOfCommonJs(commonJs, ownExports) : new Map();
  for (const [local, { source, name }] of bindings) if (!source) exported.set(local, name!);
  tables.exportedNames = exported;
  // In a converted file, a variable such as `_db = require('./db')` is the compiler's, and not the user's.
  const standsForImport = (name: string): boolean => {
    const { init } = (program.scope.getBinding(name)?.path.node ?? {}) as t.VariableDeclarator;
    return commonJs?.isConverted === true && loadIn(init) !== undefined;
  };
  return topLevelNames!.filter(
    (name) => !exported.has(name) && !bindings.has(name) && !standsForImport(name),
  );
}
