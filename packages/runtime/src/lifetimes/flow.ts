// Which scope the running code is in. Async context says so where there is any. But a server that a hook has started
// carries that hook's context into every test, so where only one test is running, code is in that test.
import { quote, remove } from '@liveseam/protocol';
import { host } from '../host/current';
import type { FlowStorage } from '../host/roles';
import { failure } from '../support/errors';
import { type Change, isRunning, type Scope, topmostFor, wholeRun } from './scope';

let storage: FlowStorage<Scope> | undefined;
const openCalls: Scope[] = [];
/** Where a runner that does one thing at a time is now. */
let focus = wholeRun;
let actingFor: Scope | undefined;
let areFlowsTrusted = false;

export const hasFlows = (): boolean => (storage ??= host().system.flowStorage<Scope>()) !== undefined;

export const currentFocus = (): Scope => focus;
export const setFocus = (scope: Scope): void => void (focus = scope);

/** Changes belong to this scope from now on, although a file is running: a runner's root hook is making them. */
export const actFor = (scope: Scope | undefined): void => void (actingFor = scope);

/** For a runner whose tests start while their file still runs. What the file does then is not the test's doing. */
export const trustFlows = (): void => void (areFlowsTrusted = true);

export const hasOpenCalls = (): boolean => openCalls.length > 0;

/** Gives the function that closes it. */
export function openCall(scope: Scope): () => void {
  openCalls.push(scope);
  return () => void remove(openCalls, scope);
}

/** Node holds on to a storage that is in use, and with it to a finished Jest file. */
export function releaseFlowsIfIdle(): void {
  if (openCalls.length === 0 && wholeRun.inner.size === 0) storage?.disable();
}

/** Runs code as part of a scope, with all that it starts. */
export const runInFlowOf = <Result>(scope: Scope, work: () => Result): Result =>
  hasFlows() ? storage!.run(scope, work) : work();

/** The same for the user's code, where an error fails the test and does not break the runner. */
export function runAs<Result>(scope: Scope, work: () => Result): Result {
  if (scope.refusal) throw scope.refusal;
  return runInFlowOf(scope, work);
}

export const captureFlow = (): ReturnType<FlowStorage<Scope>['capture']> =>
  hasFlows() ? storage!.capture() : (work) => work();

const scopeOfFlow = (): Scope | undefined => (storage ? storage.getStore() : openCalls.at(-1));

const innermost = (scope: Scope): Scope => (scope.onlyInner ? innermost(scope.onlyInner) : scope);

/** Whose changes the running code sees. */
export function currentScope(): Scope {
  let scope = scopeOfFlow();
  // A timer can outlive the scope that set it.
  while (scope && !isRunning(scope)) scope = scope.parent;
  return innermost(scope && scope !== wholeRun ? scope : focus);
}

/** The failed test that this code is left over from. What it does must not reach the test that is running now. */
function abandonedTest(): Scope | undefined {
  for (let scope = scopeOfFlow(); scope && !isRunning(scope); scope = scope.parent)
    if (scope.hasFailed) return scope;
  return undefined;
}

export function overlapError(obstacle = 'this host has no async context'): Error {
  const problem = `autoRestore cannot keep tests apart that run at the same time: ${obstacle}.`;
  return failure('SCOPE_OVERLAP', `${problem} Run these tests one after another.`);
}

/** Without async context, what such a test goes on to do cannot be told from the doings of the next one. */
export function noteTimeout(title: string): void {
  if (hasFlows()) return;
  const problem = `The test ${quote(title)} has timed out. If it goes on, what it patches or calls reaches later tests, since this host has no async context.`;
  host().system.warn(failure('SCOPE_OVERLAP', `${problem} Mend this test first.`).message);
}

/** The scope on which the running code has its effect. */
export const affectedScope = (): Scope => abandonedTest() ?? currentScope();

export function checkKeptApart(): void {
  if (!storage && innermost(wholeRun).inner.size > 1 && !hasFlows()) throw overlapError();
}

/** The scope that gets a new change. */
export function owningScope(): Scope {
  const own = scopeOfFlow();
  const isCertain = areFlowsTrusted || own?.kind === 'test' || own?.kind === 'scope()';
  if (own && isRunning(own) && isCertain) return own;
  return actingFor ?? (!own && areFlowsTrusted ? focus : affectedScope());
}

export const topmost = <Item extends Change>(
  items: Item[],
  accept?: (item: Item) => boolean,
): Item | undefined => topmostFor(currentScope(), items, accept);
