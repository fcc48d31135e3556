// Ties a change to its scope, and undoes it when the user asks.
import { isAutoRestoring } from './following';
import { actingScope, checkKeptApart, currentScope, owningScope } from './flow';
import {
  type Change,
  type Effects,
  fileAround,
  isRunning,
  isSeenFrom,
  isWithin,
  lifetimeAround,
  type Scope,
} from './scope';

/** Applies the change now, and again whenever its scope resumes after a pause. */
export function track(change: Change, effects: Effects): void {
  checkKeptApart();
  // Code that is left over from a scope that has ended must change nothing.
  if (!isRunning(change.scope) || change.partOf?.isDropped) return;
  change.isFromWithin = fileAround(currentScope()) !== fileAround(change.scope);
  effects.apply();
  change.scope.changes.set(change, effects);
  if (change.partOf) (change.partOf.parts ??= []).push(change);
}

/** Undoes a change for good. */
export function drop(change: Change): void {
  change.isDropped = true;
  for (const part of change.parts?.splice(0).reverse() ?? []) drop(part);
  const effects = change.scope.changes.get(change);
  if (change.scope.changes.delete(change) && isRunning(change.scope)) effects!.withdraw(false);
}

export function dropAll(scope: Scope): void {
  for (const change of [...scope.changes.keys()].reverse()) drop(change);
}

/** A change from an outer scope is only hidden while `lifetime` runs. Any other is undone for good. */
function restoreFor(lifetime: Scope, change: Change): void {
  const effects = change.scope.changes.get(change);
  if (!effects) return;
  if (change.scope.kind === 'scope()' || !isWithin(lifetime.parent, change.scope)) return drop(change);
  if (!isRunning(lifetime)) return;
  checkKeptApart();
  (change.hiddenIn ??= new Set()).add(lifetime);
  lifetime.hidden.set(change, effects);
  effects.refresh();
  for (const part of change.parts ?? []) restoreFor(lifetime, part);
}

/**
 * Under `autoRestore` no test may depend on another, so a test that restores its file's spy does so for itself only.
 */
export function restore(change: Change): void {
  if (isAutoRestoring()) restoreFor(lifetimeAround(owningScope()), change);
  else drop(change);
}

/** Whether it has been restored, for good or for the code that is running. */
export const isRestored = ({ isDropped, hiddenIn }: Change): boolean =>
  isDropped || (hiddenIn !== undefined && [...hiddenIn].some((each) => isSeenFrom(currentScope(), each)));

/** Inside a `scope()` call this undoes only that call's changes. A set-up file's patches are back for the next file. */
export function restoreAll(): void {
  const owner = owningScope();
  if (owner.kind === 'scope()') return dropAll(owner);
  const acting = actingScope();
  // The changes of a test's fixtures lie in scopes inside the test.
  const start = acting.kind === 'test' && isWithin(currentScope(), acting) ? currentScope() : acting;
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    for (const change of scope.kind === 'scope()' ? [] : [...scope.changes.keys()].reverse()) {
      if (change.partOf) continue;
      if (change.isFromWithin) restore(change);
      else restoreFor(isAutoRestoring() ? owner : fileAround(owner), change);
    }
  }
}
