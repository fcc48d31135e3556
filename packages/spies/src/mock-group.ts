// Jest's mock functions, with what a runner that has its own needs in order to treat them alike.
import type { Runner } from '@liveseam/runtime';
import { addSettledResults, recordSettling } from './settled-results';
import { createWatchedFn, type Mock } from './watched-mocker';
import { WeakList } from './weak-list';

export interface MockGroup {
  fn: Runner['fn'];
  clearAll(): void;
  resetAll(): void;
}

const throwing = (error: unknown) => (): never => {
  throw error;
};

/** `vi.mocked()` promises these two methods, which Jest lacks. */
function addThrowMethods(mock: Mock & { mockThrow?: unknown; mockThrowOnce?: unknown }): void {
  mock.mockThrow = function (this: Mock, error: unknown) {
    return this.mockImplementation(throwing(error));
  };
  mock.mockThrowOnce = function (this: Mock, error: unknown) {
    return this.mockImplementationOnce(throwing(error));
  };
}

/** `nextOrder` is asked before each call is recorded, for its place among the calls of the runner's mock functions. */
export function createMockGroup(nextOrder: () => number | undefined): MockGroup {
  // Only what has something to forget is listed, so a test does not pay for the mock functions of earlier ones.
  const called = new WeakList<Mock>();
  const used = new WeakList<Mock>();
  const fn = createWatchedFn({
    onMade: addThrowMethods,
    onUsed: (mock) => used.add(mock),
    onRecords: addSettledResults,
    aroundCall(mock, call) {
      const order = nextOrder();
      called.add(mock);
      return recordSettling(mock.mock, () => call(order));
    },
  });
  return {
    fn,
    clearAll: () => called.drain((mock) => mock.mockClear()),
    resetAll: () => used.drain((mock) => mock.mockReset()),
  };
}
