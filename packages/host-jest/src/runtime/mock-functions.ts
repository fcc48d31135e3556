// Jest's mock functions and spies, as the runtime needs them.
//
// Our mock functions are normally Jest's own. Under `autoRestore` they come from our copy of jest-mock, which Jest's
// `clearAllMocks()` and `resetAllMocks()` do not reach. Jest announces neither, so we poll a mock function of Jest's.
import type { CleanUp, MockTools } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { jest } from './globals';

const doNothing = (): void => {};
/** Clearing gives a mock function a new `mock` object, so `records` is the one that we saw last. */
let polled: { mock: ReturnType<typeof jest.fn>; records: object; cleanUp: CleanUp } | undefined;

/** Repeats on our mock functions any clear or reset that Jest has done. Call it before the test that did so ends. */
export function catchUpWithJest(): void {
  if (!polled || polled.mock.mock === polled.records) return;
  const wasReset = polled.mock.getMockImplementation() === undefined;
  polled.records = polled.mock.mockImplementation(doNothing).mock;
  if (wasReset) polled.cleanUp.resetAll();
  else polled.cleanUp.clearAll();
}

export const mockTools: MockTools = {
  // With `automock: true`, Jest would answer a plain `require` with an automock.
  createFn: (...args) => jest.requireActual<typeof Spies>('./liveseam-spies.js').createFn(...args),
  fn: (implementation) => jest.fn(implementation) as never,
  spyOn: (object, key) => void jest.spyOn(object as Record<string, () => void>, key),
  catchUp: catchUpWithJest,
  join(cleanUp) {
    const mock = jest.fn(doNothing);
    polled = { mock, records: mock.mock, cleanUp };
  },
  clearedMock() {
    catchUpWithJest();
    polled!.records = polled!.mock.mockClear().mock;
    return polled!.mock;
  },
};
