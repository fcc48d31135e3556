// Makes our mock functions and patches work with the runner's own tools: `clearAllMocks()`, `resetAllMocks()`,
// `restoreAllMocks()` and the order of calls. The host says how to reach those tools, in the role `MockTools`.
import { host } from '../host/current';
import type { MakeFn, MockTools, StateStore } from '../host/roles';
import { isAutoRestoring } from '../lifetimes/following';
import { currentScope, owningScope } from '../lifetimes/flow';
import { mockState, stateClearing } from '../lifetimes/mock-state';
import { restore, track } from '../lifetimes/restore';
import { type Change, isHiddenFromAll, isSeenFrom, lifetimeAround } from '../lifetimes/scope';
import type { Mock } from '../support/public-types';

let tools: MockTools | undefined;
let ourFn: MakeFn | undefined;
/** The mock functions that the runner has made for us. They are held weakly, as a file may make millions. */
const madeByRunner = new Set<WeakRef<Mock>>();
let collected: FinalizationRegistry<WeakRef<Mock>> | undefined;
/** The changes that the runner's `restoreAllMocks()` must undo. */
const restorable = new Set<Change>();
let isListening = false;

/** The runner is left alone until a test makes a mock function or a patch. */
function joinedTools(): MockTools {
  if (tools) return tools;
  tools = host().runner.mockTools;
  tools.join?.({ ...stateClearing, restoreAll: restoreWithRunner });
  return tools;
}

/** Gives a call of ours its number by calling one of the runner's mock functions, so the two kinds share one order. */
function nextOrder(): number | undefined {
  const counter = tools!.clearedMock?.();
  counter?.();
  return counter?.mock.invocationCallOrder[0];
}

function createOurFn(): MakeFn {
  const { createFn, catchUp, clearedMock } = joinedTools();
  const upToDate = (store: StateStore): StateStore => ({
    get: (mock) => (catchUp?.(), store.get(mock)),
    set: (mock, state) => (catchUp?.(), store.set(mock, state)),
    delete: (mock) => (catchUp?.(), store.delete(mock)),
  });
  const state = { records: upToDate(mockState.records), behaviours: upToDate(mockState.behaviours) };
  return createFn(state, clearedMock && nextOrder);
}

/** `autoRestore` gives each test its own state of a mock function, which is possible only for those of our bundle. */
export const bareMockFunction: MakeFn = (implementation) => {
  const { fn } = host().runner.mockTools;
  if (!fn || isAutoRestoring()) return (ourFn ??= createOurFn())(implementation);
  const mock = fn(implementation);
  const reference = new WeakRef(mock);
  madeByRunner.add(reference);
  (collected ??= new FinalizationRegistry((each) => madeByRunner.delete(each))).register(mock, reference);
  return mock;
};

export function clearAll(): void {
  for (const reference of madeByRunner) reference.deref()?.mockClear();
  stateClearing.clearAll();
}

export function resetAll(): void {
  for (const reference of madeByRunner) reference.deref()?.mockReset();
  stateClearing.resetAll();
}

function restoreWithRunner(): void {
  const scope = currentScope();
  // Concurrent tests keep their own patches. A worker's fixture keeps its own when the runner tidies up between files.
  const isKept = (each: Change): boolean =>
    !isSeenFrom(scope, each.scope) || (each.isFromWithin === true && each.scope === scope);
  for (const each of [...restorable].reverse()) if (!isKept(each)) restore(each);
  // Listen again only later: the runner is still going through its spies, and would restore a new one at once.
  isListening = false;
  if (restorable.size > 0) void Promise.resolve().then(listenForRestore);
}

/** Runners do not announce `restoreAllMocks()`. So let the runner spy on a dummy, and notice when it is put back. */
function listenForRestore(): void {
  if (isListening) return;
  const real = (): void => {};
  // This trap sees an assignment too, which is how Jest restores.
  const defineProperty = (target: object, key: string, descriptor: PropertyDescriptor): boolean => {
    if (descriptor.value === real) restoreWithRunner();
    return Reflect.defineProperty(target, key, descriptor);
  };
  joinedTools().spyOn?.(new Proxy({ real }, { defineProperty }), 'real');
  isListening = true;
}

/** Call it whenever a change is applied or withdrawn. While it applies, the runner's `restoreAllMocks()` undoes it. */
export function offerToRunner(change: Change, isApplied: boolean): void {
  if (!isApplied || isHiddenFromAll(change)) return void restorable.delete(change);
  restorable.add(change);
  listenForRestore();
}

/**
 * Adds a change that has no effect, but is restored like any other. `isRestored(mark)` then tells whether
 * `restoreAll()` or the runner's `restoreAllMocks()` has run since.
 */
export function addRestorableMark(): Change {
  const mark = { scope: lifetimeAround(owningScope()) };
  const refresh = (): undefined => void offerToRunner(mark, true);
  track(mark, { apply: refresh, withdraw: () => offerToRunner(mark, false), refresh });
  return mark;
}
