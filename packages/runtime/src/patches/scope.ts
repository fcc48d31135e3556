// Who sees a patch or an in-place mock, and when it is undone.
import { host } from '../host/current';
import type { FlowStorage } from '../host/roles';
import { failure } from '../support/errors';

export interface Scope {
  parent: Scope | undefined;
  undos: Set<() => void>;
}

const everywhere: Scope = { parent: undefined, undos: new Set() };
const open = new Set<Scope>();
let storage: FlowStorage<Scope> | undefined;
/** Without async context: the scope whose callback is on the stack. */
let running: Scope | undefined;

export function currentScope(): Scope {
  if (open.size === 0) return everywhere;
  let scope = storage ? storage.getStore() : [...open].at(-1);
  // A timer can outlive the scope that set it.
  while (scope && !open.has(scope)) scope = scope.parent;
  return scope ?? everywhere;
}

export const isScoped = (scope: Scope): boolean => scope !== everywhere;

/** Of the things that this flow can see, the one from the innermost scope; among those, the latest. */
export function topmost<Item extends { scope: Scope }>(
  items: Item[],
  accept?: (item: Item) => boolean,
): Item | undefined {
  for (let scope: Scope | undefined = currentScope(); scope; scope = scope.parent) {
    const found = items.findLast((item) => item.scope === scope && (accept?.(item) ?? true));
    if (found) return found;
  }
  return undefined;
}

/** Gives a function that runs `undo` once, unless the scope's end or `restoreAll` has done so. */
export function onRestore(scope: Scope, undo: () => void): () => void {
  scope.undos.add(undo);
  return () => void (scope.undos.delete(undo) && undo());
}

function restore(scope: Scope): void {
  for (const undo of [...scope.undos].reverse()) {
    scope.undos.delete(undo);
    undo();
  }
}

/** Inside a scope this leaves other flows alone. */
export function restoreAll(): void {
  restore(currentScope());
}

const isThenable = (value: unknown): boolean =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

export function runInScope<Result>(callback: () => Result): Result {
  if (typeof callback !== 'function') throw failure('BAD_ARGUMENT', 'scope() takes a function.');
  storage ??= host().system.flowStorage<Scope>();
  if (!storage && open.size > 0 && running !== currentScope()) {
    const problem = 'This host has no async context, so a scope() cannot start while another is waiting.';
    throw failure(
      'SCOPE_OVERLAP',
      `${problem} Await the first one, and do not run these tests concurrently.`,
    );
  }
  const inner: Scope = { parent: currentScope(), undos: new Set() };
  const end = (): void => {
    restore(inner);
    open.delete(inner);
    // Node holds on to a storage that is in use, and with it to a finished Jest file.
    if (open.size === 0) storage?.disable();
  };

  open.add(inner);
  const outer = running;
  running = inner;
  let result: Result | undefined;
  try {
    result = storage ? storage.run(inner, callback) : callback();
    return isThenable(result) ? (Promise.resolve(result).finally(end) as Result) : result;
  } finally {
    running = outer;
    if (!isThenable(result)) end();
  }
}
