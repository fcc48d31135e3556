// Jest's mock functions, with what Vitest needs in order to treat them as its own.
import type { MockState, Runner } from '@liveseam/runtime';
import { addSettledResults, recordSettling } from './settled-results';
import { createFn, type Mock } from './watched-mocker';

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
export const createVitestFn = (state: MockState, nextOrder: () => number | undefined): Runner['fn'] =>
  createFn(state, {
    onMade: addThrowMethods,
    onRecords: addSettledResults,
    aroundCall(mock, call) {
      const order = nextOrder();
      return recordSettling(mock.mock, () => call(order));
    },
  });
