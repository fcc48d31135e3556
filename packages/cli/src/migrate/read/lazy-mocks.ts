// A runner makes a mock when its module first loads, which may be inside a test. We make it before the file's first
// statement. These checks leave a top-level mock for which the file prepares something in between.
import type { NodePath, types as t } from '@babel/core';
import { keyOf, staticString } from '@liveseam/babel-plugin/nodes';
import { leave } from '../conversion';
import { globalReadBy } from '../project/globals';
import type { Module } from '../project/modules';
import { isSettingOn } from '../project/settings';
import { callsOfMethods, type SourceFile } from './source-file';
import { accessOn, bindingOf, type Call, declarerOf, immediateParts, outer } from './syntax';

export interface LazyMock {
  call: Call;
  module: Module;
  factory?: NodePath<t.Function>;
  /** To make the mock, the real module must run. */
  needsReal: boolean;
}

interface Preparation {
  path: NodePath;
  /** What the file changes there, for the user. */
  name: string;
}

const GIVES_BEHAVIOUR = /^mock(Implementation|ReturnValue|ResolvedValue|RejectedValue|ReturnThis)/;

/** Where the file sets a global, an environment variable or the clock. */
function changesOfGlobals(file: SourceFile): Preparation[] {
  const named = (calls: Call[], index: number): Preparation[] =>
    calls.map((path) => ({ path, name: staticString(path.node.arguments[index]) ?? '' }));
  return [
    ...named(callsOfMethods(file, 'stubEnv', 'stubGlobal'), 0),
    ...named(callsOfMethods(file, 'defineProperty'), 1),
    ...callsOfMethods(file, 'useFakeTimers', 'setSystemTime').map((path) => ({ path, name: 'Date' })),
    ...file.assignments
      .filter(({ node }) => node.left.type === 'MemberExpression')
      .map((path) => ({ path, name: globalReadBy(path.node.left) ?? '' })),
  ];
}

function changesOfGlobalsReadBy(file: SourceFile, { factory, module, needsReal }: LazyMock): Preparation[] {
  const changes = changesOfGlobals(file);
  if (changes.length === 0) return [];
  const parts = factory ? immediateParts(factory) : [];
  const isGlobal = (part: NodePath): boolean => part.isReferencedIdentifier() && !bindingOf(part);
  const read = new Set([
    ...parts.map((part) => (isGlobal(part) ? (part.node as t.Identifier).name : globalReadBy(part.node))),
    ...(needsReal ? file.modules.globalsReadAtLoad(module) : []),
  ]);
  return changes.filter(({ name }) => read.has(name));
}

/** Where the file assigns to a property that the factory copies, as `state.mode` or through `...state`. */
function changesOfCopiedProperties(factory: NodePath): Preparation[] {
  return immediateParts(factory).flatMap((part) => {
    const variable = part.isReferencedIdentifier() ? bindingOf(part) : undefined;
    const access = accessOn(part);
    if (!variable || factory.isAncestor(variable.path)) return [];
    if (!access && !outer(part).parentPath!.isSpreadElement()) return [];
    return variable.referencePaths.flatMap((reference) => {
      const target = accessOn(reference);
      const isAssigned = target?.key === 'left' && target.parentPath.isAssignmentExpression();
      const isCopied = isAssigned && (!access || keyOf(access.node) === keyOf(target.node));
      return isCopied ? [{ path: target, name: target.toString() }] : [];
    });
  });
}

/** A reset before the first test would take away what the factory has told its mock functions to do. */
function isResetBeforeTests(file: SourceFile, factory: NodePath): boolean {
  const isReset =
    isSettingOn(file.path, 'resetMocks') ||
    isSettingOn(file.path, 'mockReset') ||
    callsOfMethods(file, 'resetAllMocks').some(
      (each) => declarerOf(each.getFunctionParent()) === 'beforeEach',
    );
  const givesBehaviour = ({ node }: NodePath): boolean => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
    const method = keyOf(node.callee) ?? '';
    // Vitest's reset goes back to the function that `vi.fn` was given.
    const isJests = method === 'fn' && (node.callee.object as t.Identifier).name === 'jest';
    return GIVES_BEHAVIOUR.test(method) || (isJests && node.arguments.length > 0);
  };
  return isReset && immediateParts(factory).some(givesBehaviour);
}

function isHoisting({ callee }: t.CallExpression): boolean {
  return /^(mock|hoisted)$/.test(callee.type === 'Identifier' ? callee.name : (keyOf(callee) ?? ''));
}

export function checkNothingIsPrepared(file: SourceFile, mock: LazyMock): void {
  const { call, module, factory } = mock;
  const loads = file.loads.filter(
    ({ path, specifier }) => !call.isAncestor(path) && file.modules.mayLeadTo(specifier, file.path, module),
  );
  const atTop = loads.map(({ path }) => path).filter((path) => !path.getFunctionParent());
  if (loads.length === 0 || atTop.some((path) => path.isImportDeclaration())) return;

  const precedesFirstLoad = ({ path }: Preparation): boolean => {
    // What is inside a mock or a `hoisted` callback is hoisted with it.
    const isHoisted = path.findParent((each) => each.isCallExpression() && isHoisting(each.node));
    if (isHoisted) return false;
    return path.getFunctionParent()
      ? atTop.length === 0
      : atTop.every(({ node }) => node.start! > path.node.start!);
  };
  const preparation = [
    ...changesOfGlobalsReadBy(file, mock),
    ...(factory ? changesOfCopiedProperties(factory) : []),
  ].find(precedesFirstLoad);
  if (preparation)
    leave(
      `it would be made before the file sets "${preparation.name}". Call mock() after that, inside the test or the hook`,
    );
  if (factory && atTop.length === 0 && isResetBeforeTests(file, factory))
    leave('it would be made before the mock functions are reset. Call mock() inside the test or a hook');
}
