// Every patch and in-place mock belongs to a scope: a `scope()` call, or a lifetime, which is a part of the test run.
// This file has the tree of scopes, and tells who sees what.
//
//   run ── file ── block ─┬─ test ── scope()      The trunk is the lifetimes down to the first fork. All code sees
//                         └─ test                 their changes. Beyond it, only a scope's own async flow does.

export interface Change {
  readonly scope: Scope;
  /** The lifetimes that have restored it for as long as they last. */
  hiddenIn?: Set<Scope>;
  /** It was made while a test file was running, for a scope around that file. */
  isFromWithin?: boolean;
  /** It has been undone for good. */
  isDropped?: boolean;
  /** The changes that are undone with it and not otherwise, as the patches of a mock with deep spies are. */
  parts?: Change[];
  partOf?: Change;
}

export interface Effects {
  apply(): void;
  /** `isUnasked`: its lifetime has ended or paused, after the user's own clean-up. */
  withdraw(isUnasked: boolean): void;
  /** Who sees the change is no longer the same. Gives what stands in the way, if flows cannot be kept apart. */
  refresh(): string | undefined;
}

export interface Scope {
  readonly kind: 'run' | 'file' | 'block' | 'test' | 'scope()';
  parent: Scope | undefined;
  /** They apply while it runs. */
  readonly changes: Map<Change, Effects>;
  /** Outer changes that it has restored. */
  readonly hidden: Map<Change, Effects>;
  /** It runs while this is above zero. Each running lifetime inside it counts once. */
  holds: number;
  /** The running lifetimes directly inside it, and the one if there is only one. */
  readonly inner: Set<Scope>;
  onlyInner: Scope | undefined;
  isOnTrunk: boolean;
  /** A test that has failed may have timed out, and its code may still be running. */
  hasFailed: boolean;
  /** Why it cannot run beside the others. Its code throws this. */
  refusal: Error | undefined;
  /** For a file: how many of its tests have ended. */
  endedTests: number;
  /** How many had when this began. */
  testsBefore: number;
}

/** Where a test file has a process to itself, this is the whole run. */
export const fileAround = (scope: Scope): Scope =>
  scope.kind === 'file' || !scope.parent ? scope : fileAround(scope.parent);

export const createScope = (kind: Scope['kind'], parent: Scope | undefined): Scope => ({
  kind,
  parent,
  changes: new Map(),
  hidden: new Map(),
  holds: 0,
  inner: new Set(),
  onlyInner: undefined,
  isOnTrunk: false,
  hasFailed: false,
  refusal: undefined,
  endedTests: 0,
  testsBefore: 0,
});

export const wholeRun: Scope = { ...createScope('run', undefined), holds: 1, isOnTrunk: true };

export const isRunning = (scope: Scope): boolean => scope.holds > 0;

/** Whether only its own async flow may see its changes. Files overlap only while node:test loads them. */
export const isApart = (scope: Scope): boolean => !scope.isOnTrunk && scope.kind !== 'file';

export const isWithin = (inner: Scope | undefined, outer: Scope): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer));

export const isSeenFrom = (viewer: Scope, scope: Scope): boolean =>
  scope.isOnTrunk || isWithin(viewer, scope);

export const lifetimeAround = (scope: Scope): Scope =>
  scope.kind === 'scope()' ? lifetimeAround(scope.parent!) : scope;

/** Whether some flows see it and others do not. */
export const variesByFlow = ({ scope, hiddenIn }: Change): boolean =>
  isApart(scope) || [...(hiddenIn ?? [])].some((each) => isRunning(each) && isApart(each));

export const isHiddenFromAll = ({ hiddenIn }: Change): boolean =>
  hiddenIn !== undefined && [...hiddenIn].some((each) => each.isOnTrunk);

const callsAround = (scope: Scope | undefined): number =>
  scope ? Number(scope.kind === 'scope()') + callsAround(scope.parent) : 0;

/** Of the changes that code in `viewer` sees, one from the innermost `scope()` call; among those, the latest. */
export function topmostFor<Item extends Change>(
  viewer: Scope,
  items: Item[],
  accept?: (item: Item) => boolean,
): Item | undefined {
  const isSeen = (scope: Scope): boolean => isSeenFrom(viewer, scope);
  let top: Item | undefined;
  for (let index = items.length - 1; index >= 0; index--) {
    if (top && callsAround(top.scope) === callsAround(viewer)) break;
    const item = items[index]!;
    if (top && callsAround(item.scope) <= callsAround(top.scope)) continue;
    const isHidden = item.hiddenIn !== undefined && [...item.hiddenIn].some(isSeen);
    if (isSeen(item.scope) && !isHidden && (accept?.(item) ?? true)) top = item;
  }
  return top;
}
