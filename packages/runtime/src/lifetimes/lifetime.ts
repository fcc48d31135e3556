// Starts and pauses scopes, and applies and withdraws their changes. A file or a `describe` block runs twice: when the
// runner reads it, and later with its tests. In between, its changes are withdrawn.
import { host } from '../host/current';
import { hasFlows, overlapError, releaseFlowsIfIdle, runnersPosition, setRunnersPosition } from './flow';
import { fileAround, isRunning, isSelfContained, isWithin, type Scope, wholeRun } from './scope';

let trunk = [wholeRun];

function refreshHidden({ hidden }: Scope): void {
  for (const [change, effects] of hidden) if (change.scope.changes.has(change)) effects.refresh();
}

/** For a scope that has joined or left the trunk. Returns the reason if it cannot keep its changes to its own flow. */
function refresh(scope: Scope): string | undefined {
  refreshHidden(scope);
  const obstacles = [...scope.changes.values()].map((effects) => effects.refresh());
  const needsFlows = obstacles.length > 0 && !scope.isOnTrunk;
  return needsFlows && !hasFlows() ? 'this host has no async context' : obstacles.find(Boolean);
}

/** `scope` has started or paused. If the running scopes cannot be kept apart now, it is the one that fails. */
function updateTrunk(scope: Scope): void {
  const parent = scope.parent!;
  if (scope.holds > (scope.isBeingRead ? 1 : 0)) parent.inner.add(scope);
  else parent.inner.delete(scope);
  [parent.onlyInner] = parent.inner.size === 1 ? parent.inner : [];

  const before = trunk;
  trunk = [];
  for (let each: Scope | undefined = wholeRun; each; each = each.onlyInner) trunk.push(each);
  const moved = [...before.slice(trunk.length), ...trunk.slice(before.length)];
  for (const each of moved) each.isOnTrunk = trunk.length > before.length;
  const obstacles = moved.filter((each) => each !== scope && isRunning(each)).map(refresh);
  const obstacle = obstacles.find(Boolean);
  if (obstacle) scope.refusal = overlapError(obstacle);
}

/** Starts a scope, with those around it. It runs until each `begin` has had its `leave`. */
export function begin(scope: Scope): void {
  const { parent } = scope;
  if (scope.kind === 'scope()') return;
  if (scope.holds++ > 0) return void (scope.isBeingRead && updateTrunk(scope));
  begin(parent!);
  scope.refusal = parent!.refusal;
  scope.testsBefore = fileAround(scope).endedTests;
  updateTrunk(scope);
  for (const [change, effects] of scope.changes) {
    try {
      effects.apply();
    } catch (error) {
      // The patched object has been frozen meanwhile. Our caller is the runner, which would not survive an error.
      scope.changes.delete(change);
      host().system.warn((error as Error).stack!);
    }
  }
  refreshHidden(scope);
}

export function leave(scope: Scope): void {
  if (scope.kind === 'scope()') return;
  if (--scope.holds > 0) return void (scope.isBeingRead && updateTrunk(scope));
  for (const effects of [...scope.changes.values()].reverse()) effects.withdraw(true);
  updateTrunk(scope);
  refreshHidden(scope);
  // A test never runs again, so nothing need remember it.
  if (isSelfContained(scope)) {
    for (const change of scope.hidden.keys()) change.hiddenIn!.delete(scope);
    scope.hidden.clear();
    scope.changes.clear();
    fileAround(scope).endedTests++;
  }
  leave(scope.parent!);
  if (scope.kind === 'file') releaseFlowsIfIdle();
}

/** Leaves the scope that the runner was in, and begins this one. The scopes around both keep running. */
export function switchTo(next: Scope): void {
  const last = runnersPosition();
  if (next === last) return;
  let shared = last;
  while (!isWithin(next, shared)) shared = shared.parent!;
  begin(shared);
  setRunnersPosition(shared);
  // The whole run is the first position, and has had no `begin`.
  if (last !== wholeRun) leave(last);
  if (next !== wholeRun) begin(next);
  setRunnersPosition(next);
  leave(shared);
}
