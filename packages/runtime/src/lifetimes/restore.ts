// Ties a change to its scope, and undoes it when the user asks.
import { isAutoRestoring } from './auto-restore';
import { checkKeptApart, currentScope, owningScope } from './flow';
import { type Change, type Effects, isRunning, isWithin, lifetimeAround, type Scope } from './scope';

/** Applies the change now, and again whenever its scope goes on after a pause. */
export function track(change: Change, effects: Effects): void {
  checkKeptApart();
  // A test that has ended never runs again.
  if (!isRunning(change.scope)) return;
  effects.apply();
  change.scope.changes.set(change, effects);
}

/** Undoes a change for good. */
export function drop(change: Change): void {
  const effects = change.scope.changes.get(change);
  if (change.scope.changes.delete(change) && isRunning(change.scope)) effects!.withdraw();
}

export function dropAll(scope: Scope): void {
  for (const change of [...scope.changes.keys()].reverse()) drop(change);
}

/** Under `autoRestore` no test may depend on another, so restoring an outer change lasts only as long as any change. */
export function restore(change: Change): void {
  const { scope } = change;
  const effects = scope.changes.get(change);
  if (!effects) return;
  const lifetime = isAutoRestoring() && scope.kind !== 'scope()' ? lifetimeAround(owningScope()) : scope;
  if (!isWithin(lifetime.parent, scope)) return drop(change);
  if (!isRunning(lifetime)) return;
  checkKeptApart();
  (change.hiddenIn ??= new Set()).add(lifetime);
  lifetime.hidden.set(change, effects);
  effects.refresh();
}

/** Inside a `scope()` this leaves other flows alone. */
export function restoreAll(): void {
  const start = isAutoRestoring() ? owningScope() : currentScope();
  if (start.kind === 'scope()') return dropAll(start);
  for (let scope: Scope | undefined = start; scope; scope = scope.parent)
    if (scope.kind !== 'scope()') for (const change of [...scope.changes.keys()].reverse()) restore(change);
}
