// Tells which scope the running code is in. Async context (a "flow") says so where the host has any. But a server that
// a hook has started carries that hook's flow into every test, so while only one test runs, all code is in that test.
import { remove } from '@liveseam/protocol';
import { host } from '../host/current';
import type { FlowStorage } from '../host/roles';
import { failure } from '../support/errors';
import { type Change, isRunning, isSelfContained, type Scope, topmostFor, wholeRun } from './scope';

let storage: FlowStorage<Scope> | undefined;
/** The `scope()` calls that have not ended. */
const openCalls: Scope[] = [];
/**
 * The scope that the runner has last moved to. Code that has no flow of its own is in it, or in the scope inside it.
 */
let position = wholeRun;
let areFlowsTrusted = false;
/** Whether blocks, tests or fixtures have had flows, and not only `scope()` calls. */
let hasRunnersFlows = false;

export const hasFlows = (): boolean => (storage ??= host().system.flowStorage<Scope>()) !== undefined;

export const runnersPosition = (): Scope => position;
export const setRunnersPosition = (scope: Scope): void => void (position = scope);

/** For a runner whose tests start while their file still runs. What the file does then must not count as a test's. */
export const trustFlows = (): void => void (areFlowsTrusted = true);

export const hasOpenCalls = (): boolean => openCalls.length > 0;

/** Returns the function that closes the call. */
export function openCall(scope: Scope): () => void {
  openCalls.push(scope);
  return () => void remove(openCalls, scope);
}

/**
 * Node keeps an AsyncLocalStorage alive until it is disabled, and with it the whole sandbox of a finished Jest file.
 */
export function releaseFlowsIfIdle(): void {
  if (openCalls.length === 0 && (!hasRunnersFlows || wholeRun.inner.size === 0)) storage?.disable();
}

type Run = <Result>(work: () => Result) => Result;

/** Returns a function that runs code, with all the async work that it starts, as part of a scope. */
export function flowOf(scope: Scope): Run {
  hasRunnersFlows ||= scope.kind !== 'scope()';
  return hasFlows() ? (storage!.run.bind(storage, scope) as Run) : (work) => work();
}

export const captureFlow = (): Run => (hasFlows() ? storage!.capture() : (work) => work());

const scopeOfFlow = (): Scope | undefined => (storage ? storage.getStore() : openCalls.at(-1));

const innermost = (scope: Scope): Scope => (scope.onlyInner ? innermost(scope.onlyInner) : scope);

/** The scope whose changes the running code sees. */
export function currentScope(): Scope {
  let scope = scopeOfFlow();
  // A timer can outlive the scope that set it.
  while (scope && !isRunning(scope)) scope = scope.parent;
  return innermost(scope && scope !== wholeRun ? scope : position);
}

/** The same, except for code that a failed test has left running. That code must not affect the test that runs now. */
export function affectedScope(): Scope {
  for (let scope = scopeOfFlow(); scope && !isRunning(scope); scope = scope.parent)
    if (scope.hasFailed) return scope;
  return currentScope();
}

/** The scope on whose behalf the running code makes changes. */
export function actingScope(): Scope {
  const own = scopeOfFlow();
  if (!own) return areFlowsTrusted ? position : currentScope();
  // The flow of a block or a file may be that of a server which is now serving a test.
  const isCertain = areFlowsTrusted || !['run', 'file', 'block'].includes(own.kind);
  return isCertain && isRunning(own) ? own : affectedScope();
}

/** The scope that gets a new change. */
export const owningScope = (): Scope => actingScope().owner;

export function overlapError(obstacle = 'this host has no async context'): Error {
  const problem = `Liveseam cannot keep tests apart that run at the same time: ${obstacle}.`;
  return failure('SCOPE_OVERLAP', `${problem} Run these tests one after another.`);
}

const runsSelfContained = (scope: Scope): boolean =>
  isSelfContained(scope) || [...scope.inner].some(runsSelfContained);

/** Throws if several tests are running that each have changes of their own, and nothing tells which one this is. */
export function checkKeptApart(): void {
  const { inner } = innermost(wholeRun);
  if (!storage && inner.size > 1 && [...inner].some(runsSelfContained) && !hasFlows()) throw overlapError();
}

export const topmost = <Item extends Change>(
  items: Item[],
  accept?: (item: Item) => boolean,
): Item | undefined => topmostFor(currentScope(), items, accept);
