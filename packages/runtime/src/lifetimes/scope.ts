// Every patch and in-place mock (a "change") belongs to a scope, and applies while that scope runs. This file has the
// tree of scopes, and tells which code sees which change.
//
//   run ── file ── block ─┬─ test ── scope()      The trunk is the running scopes down to the first fork. All code sees
//                         └─ test                 their changes. Beyond it, only a scope's own async flow does.
import { type Context, rootContext } from '../host/context';

export interface Change {
  readonly scope: Scope;
  /** The inner scopes that have restored this change. It is back when they end. */
  hiddenIn?: Set<Scope>;
  /** A set-up file's hook or a worker's fixture made it for the whole run, while a test file was running. */
  isFromWithin?: boolean;
  /** It has been undone for good. */
  isDropped?: boolean;
  /** The changes that are undone with this one and not otherwise, as the patches of a mock with deep spies are. */
  parts?: Change[];
  partOf?: Change;
}

export interface Effects {
  apply(): void;
  /** `isUnasked` is true if the change's scope has ended or paused, and false if the user has restored it. */
  withdraw(isUnasked: boolean): void;
  /** Called when the set of flows that see the change is different. Returns the reason if they cannot be kept apart. */
  refresh(): string | undefined;
}

export interface Scope {
  /** A fixture has the kind `hook` too. */
  readonly kind: 'run' | 'file' | 'block' | 'test' | 'hook' | 'scope()';
  parent: Scope | undefined;
  /** The scope that gets the changes which code makes in this one. For a test without `autoRestore`, it is the file. */
  owner: Scope;
  /** For a file, until it is closed: its hoisted mocks and its copies of modules. */
  context: Context;
  readonly changes: Map<Change, Effects>;
  /** The changes of outer scopes that this one has restored. */
  readonly hidden: Map<Change, Effects>;
  /** The scope runs while this is above zero. Each running scope inside it counts once. */
  holds: number;
  /** The running scopes directly inside this one, without `scope()` calls. */
  readonly inner: Set<Scope>;
  onlyInner: Scope | undefined;
  isOnTrunk: boolean;
  /** Set for a block whose body has not finished. Until its tests start, it does not count as running beside others. */
  isBeingRead?: boolean;
  /** A test that has failed may have timed out, and its code may still be running. */
  hasFailed: boolean;
  /** Set if the scope cannot run beside the others. Its code then throws this error. */
  refusal: Error | undefined;
  /** For a file under `autoRestore`: how many of its tests have ended. */
  endedTests: number;
  /** The file's `endedTests` when this scope began. */
  testsBefore: number;
}

/** Where a test file has a process to itself, this is the whole run. */
export const fileAround = (scope: Scope): Scope =>
  scope.kind === 'file' || !scope.parent ? scope : fileAround(scope.parent);

export function createScope(kind: Scope['kind'], parent: Scope | undefined, context = rootContext): Scope {
  const scope: Omit<Scope, 'owner'> = {
    kind,
    parent,
    context,
    changes: new Map(),
    hidden: new Map(),
    holds: 0,
    inner: new Set(),
    onlyInner: undefined,
    isOnTrunk: kind === 'run',
    hasFailed: false,
    refusal: undefined,
    endedTests: 0,
    testsBefore: 0,
  };
  return Object.assign(scope, { owner: scope as Scope });
}

export const wholeRun: Scope = Object.assign(createScope('run', undefined), { holds: 1 });

export const isRunning = (scope: Scope): boolean => scope.holds > 0;

/** True for a test under `autoRestore`, which has changes of its own. */
export const isSelfContained = (scope: Scope): boolean => scope.kind === 'test' && scope.owner === scope;

/** Whether only the scope's own async flow may see its changes. Files overlap only while node:test loads them. */
export const isApart = (scope: Scope): boolean =>
  !scope.isOnTrunk && scope.kind !== 'file' && !scope.isBeingRead;

export const isWithin = (inner: Scope | undefined, outer: Scope): boolean =>
  inner !== undefined && (inner === outer || isWithin(inner.parent, outer));

export const isSeenFrom = (viewer: Scope, scope: Scope): boolean =>
  scope.isOnTrunk || isWithin(viewer, scope);

/** The run, file, block or test whose changes a scope's would be, were it no `scope()` call, hook or fixture. */
export const lifetimeAround = (scope: Scope): Scope =>
  scope.kind === 'scope()' || scope.kind === 'hook' ? lifetimeAround(scope.parent!) : scope.owner;

/** Whether some async flows see the change and others do not. */
export const variesByFlow = ({ scope, hiddenIn }: Change): boolean =>
  isApart(scope) || [...(hiddenIn ?? [])].some((each) => isRunning(each) && isApart(each));

export const isHiddenFromAll = ({ hiddenIn }: Change): boolean =>
  hiddenIn !== undefined && [...hiddenIn].some((each) => each.isOnTrunk);

const callsAround = (scope: Scope | undefined): number =>
  scope ? Number(scope.kind === 'scope()') + callsAround(scope.parent) : 0;

/** The change that wins for code in `viewer`: the latest of those from the innermost `scope()` call that has any. */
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
