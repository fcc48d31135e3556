// Which top-level names the option `internals` lays open.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import type { Compilation } from '../compilation';
import { identifier, unwrap } from '../nodes';
import { isCounter, loadIn } from './compiled-shapes';
import { isVitestCall } from './find-references';
import { CALL, originOf } from './origins';
import type { CommonJsTables } from './read-commonjs';
import type { ModuleTables } from './read-module';
import { isRunner } from './test-runners';

export interface Internals {
  /** These need a lookup of their own. */
  unexported: Set<string>;
  /** The others, each with the name under which it is exported. */
  exported: Map<string, string>;
}

/** Vitest moves such a declaration above our own first statement. */
function isMovedByVitest({ init }: t.VariableDeclarator): boolean {
  const value = init && unwrap(init.type === 'AwaitExpression' ? init.argument : init);
  return !!value && isVitestCall(value, /^hoisted$/);
}

function declaresValue(path: NodePath): boolean {
  if ([path.node, path.parent].some((node) => (node as t.VariableDeclaration).declare)) return false;
  if (path.isVariableDeclarator()) return !isMovedByVitest(path.node);
  return path.isFunctionDeclaration() || path.isClassDeclaration() || path.isTSEnumDeclaration();
}

/** Call it before other plugins have added names of their own. */
export function readTopLevelNames({ program: { scope } }: Compilation): string[] {
  const isOfTools = (name: string): boolean => {
    const origin = originOf(identifier(name), scope);
    const module = origin?.steps.includes(CALL) ? '' : (origin?.module ?? '');
    const counts = (read: NodePath): boolean => read.find(({ node }) => isCounter(node)) !== null;
    return isOurs(module) || isRunner(module) || scope.bindings[name]!.referencePaths.some(counts);
  };
  return Object.entries(scope.bindings).flatMap(([name, { path }]) =>
    declaresValue(path) && !isOfTools(name) ? [name] : [],
  );
}

/** Hand-written CommonJS exports a variable's value, and the two are one binding only if neither changes. */
function exportsOfCommonJs({ pairings, isConverted }: CommonJsTables, own: string[]): Map<string, string> {
  const exported = new Map<string, string>();
  for (const [variable, { names, isCertain }] of pairings) {
    const name = [...names].find((each) => each !== null);
    if (name !== undefined && (isCertain || isConverted)) exported.set(variable.identifier.name, name);
  }
  // tsc keeps an `export const` nowhere but on `exports`.
  const paired = new Set([...pairings.values()].flatMap(({ names }) => [...names]));
  for (const name of own) if (name !== 'default' && !paired.has(name)) exported.set(name, name);
  return exported;
}

export function readInternals(
  compilation: Compilation,
  names: string[],
  { bindings, ownExports }: ModuleTables,
  commonJs: CommonJsTables | undefined,
): Internals {
  const exported =
    commonJs?.isConverted || commonJs?.pairings.size ? exportsOfCommonJs(commonJs, ownExports) : new Map();
  for (const [local, { source, name }] of bindings) if (!source) exported.set(local, name!);
  const standsForImport = (name: string): boolean => {
    const { init } = (compilation.program.scope.getBinding(name)?.path.node ?? {}) as t.VariableDeclarator;
    return commonJs?.isConverted === true && loadIn(init) !== undefined;
  };
  const unexported = names.filter(
    (name) => !exported.has(name) && !bindings.has(name) && !standsForImport(name),
  );
  return { unexported: new Set(unexported), exported };
}
