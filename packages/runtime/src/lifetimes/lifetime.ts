// Starts and pauses lifetimes, as a runner's adapter tells. A file or a `describe` block runs more than once: as it is
// read, and then with its tests. In between, its changes are withdrawn.
import { host } from '../host/current';
import { currentFocus, hasFlows, overlapError, releaseFlowsIfIdle, setFocus } from './flow';
import { createScope, fileAround, isRunning, isWithin, type Scope, wholeRun } from './scope';

let trunk = [wholeRun];

export const createLifetime = (kind: 'file' | 'block' | 'test', parent: Scope): Scope =>
  createScope(kind, parent);

function refreshHidden({ hidden }: Scope): void {
  for (const [change, effects] of hidden) if (change.scope.changes.has(change)) effects.refresh();
}

/** Gives what keeps a lifetime that has left the trunk from having its changes to itself. */
function refresh(lifetime: Scope): string | undefined {
  refreshHidden(lifetime);
  const obstacles = [...lifetime.changes.values()].map((effects) => effects.refresh());
  const needsFlows = obstacles.length > 0 && !lifetime.isOnTrunk;
  return needsFlows && !hasFlows() ? 'this host has no async context' : obstacles.find(Boolean);
}

/** `lifetime` has started or paused. A failure to keep it apart from the others is its own. */
function updateTrunk(lifetime: Scope): void {
  const parent = lifetime.parent!;
  if (isRunning(lifetime)) parent.inner.add(lifetime);
  else parent.inner.delete(lifetime);
  [parent.onlyInner] = parent.inner.size === 1 ? parent.inner : [];

  const before = trunk;
  trunk = [];
  for (let each: Scope | undefined = wholeRun; each; each = each.onlyInner) trunk.push(each);
  const moved = [...before.slice(trunk.length), ...trunk.slice(before.length)];
  for (const each of moved) each.isOnTrunk = trunk.length > before.length;
  const obstacles = moved.filter((each) => each !== lifetime && isRunning(each)).map(refresh);
  const obstacle = obstacles.find(Boolean);
  if (obstacle) lifetime.refusal = overlapError(obstacle);
}

/** Starts a lifetime, with those around it. It runs until each `begin` has had its `leave`. */
export function begin(lifetime: Scope): void {
  const { parent } = lifetime;
  if (lifetime.kind === 'scope()' || lifetime.holds++ > 0) return;
  begin(parent!);
  lifetime.refusal = parent!.refusal;
  lifetime.testsBefore = fileAround(lifetime).endedTests;
  updateTrunk(lifetime);
  for (const [change, effects] of lifetime.changes) {
    try {
      effects.apply();
    } catch (error) {
      // The object has been frozen meanwhile. The caller is the runner, which would not survive an error.
      lifetime.changes.delete(change);
      host().system.warn((error as Error).stack!);
    }
  }
  refreshHidden(lifetime);
}

export function leave(lifetime: Scope): void {
  if (lifetime.kind === 'scope()' || --lifetime.holds > 0) return;
  for (const effects of [...lifetime.changes.values()].reverse()) effects.withdraw(true);
  updateTrunk(lifetime);
  refreshHidden(lifetime);
  if (lifetime.kind === 'test') {
    for (const change of lifetime.hidden.keys()) change.hiddenIn!.delete(lifetime);
    lifetime.hidden.clear();
    lifetime.changes.clear();
    fileAround(lifetime).endedTests++;
  }
  leave(lifetime.parent!);
  if (lifetime.kind === 'file') releaseFlowsIfIdle();
}

export function endTest(test: Scope, hasFailed: boolean): void {
  test.hasFailed = hasFailed;
  leave(test);
}

/** For a runner that does one thing at a time: leaves the lifetime of the last call, and begins this one. */
export function switchTo(next: Scope): void {
  const last = currentFocus();
  if (next === last) return;
  let shared = last;
  while (!isWithin(next, shared)) shared = shared.parent!;
  begin(shared);
  setFocus(shared);
  // The first focus, the whole run, has no `begin` of its own.
  if (last !== wholeRun) leave(last);
  if (next !== wholeRun) begin(next);
  setFocus(next);
  leave(shared);
}
