// Our mock functions are Jest's own. But Jest keeps their state out of reach, and `autoRestore` needs it for each test,
// so with that option they come from our copy of jest-mock. One of Jest's then shows what Jest does to all.
import { isAutoRestoring, mockState, type Runner, stateClearing, type StateStore } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { jest } from './globals';
import { WeakList } from './weak-list';

type Mock = ReturnType<Runner['fn']>;

const madeByJest = new WeakList<Mock>();
const doNothing = (): void => {};
let ourFn: Runner['fn'] | undefined;
let witness: { mock: Mock; records: object } | undefined;

/** Jest announces neither `clearAllMocks()` nor `resetAllMocks()`. Call this while the test that did so is current. */
export function catchUpWithJest(): void {
  if (!witness || witness.mock.mock === witness.records) return;
  const wasReset = witness.mock.getMockImplementation() === undefined;
  witness.records = witness.mock.mockImplementation(doNothing).mock;
  if (wasReset) stateClearing.resetAll();
  else stateClearing.clearAll();
}

/** The number that Jest would give to a call now. */
function nextOrder(): number {
  catchUpWithJest();
  const { mock } = witness!;
  mock();
  const [order] = mock.mock.invocationCallOrder;
  witness!.records = mock.mockClear().mock;
  return order!;
}

const upToDate = (store: StateStore): StateStore => ({
  get: (mock) => (catchUpWithJest(), store.get(mock)),
  set: (mock, state) => (catchUpWithJest(), store.set(mock, state)),
  delete: (mock) => (catchUpWithJest(), store.delete(mock)),
});

function createOurFn(): Runner['fn'] {
  const mock = jest.fn(doNothing) as unknown as Mock;
  witness = { mock, records: mock.mock };
  // With `automock: true`, Jest would answer a plain `require` with an automock.
  const { createFn } = jest.requireActual<typeof Spies>('./liveseam-spies.js');
  const state = { records: upToDate(mockState.records), behaviours: upToDate(mockState.behaviours) };
  return createFn(state, { aroundCall: (_, call) => call(nextOrder()) });
}

export const mockFunctions: Pick<Runner, 'fn' | 'clearAll' | 'resetAll'> = {
  fn: (implementation) =>
    isAutoRestoring()
      ? (ourFn ??= createOurFn())(implementation)
      : madeByJest.add(jest.fn(implementation) as unknown as Mock),
  clearAll() {
    madeByJest.forEach((mock) => mock.mockClear());
    stateClearing.clearAll();
  },
  resetAll() {
    madeByJest.forEach((mock) => mock.mockReset());
    stateClearing.resetAll();
  },
};
