// What Vitest expects of a mock function, and Jest's lack: `mockThrow`, and `mock.settledResults`.
import type { AnyFunction, MockTools } from '@liveseam/runtime';

export type Mock = ReturnType<NonNullable<MockTools['fn']>>;

/** How a call came out in the end, which for a promise is known later. Vitest's `toHaveResolved` matchers read it. */
interface Settled {
  type: 'incomplete' | 'fulfilled' | 'rejected';
  value: unknown;
}

/** Not enumerable, so that `mock.mock` still equals Jest's. */
export function addSettledResults(records: object): object {
  if (!('settledResults' in records))
    Reflect.defineProperty(records, 'settledResults', { value: [], writable: true, configurable: true });
  return records;
}

/**
 * Records the outcome of a call. Only a true promise is followed, because calling `then` on a query builder or a lazy
 * promise would start its work.
 */
function follow(result: unknown, settled: Settled): void {
  const settle = (type: Settled['type']) => (value: unknown) => void Object.assign(settled, { type, value });
  // `Promise` is the one that we saved at start-up. zone.js replaces the global one with a class of its own.
  const type = [Promise, globalThis.Promise].find((each) => result instanceof each);
  if (!type) return settle('fulfilled')(result);
  const subscribe = type === Promise ? Promise.prototype.then : type.prototype.then;
  try {
    subscribe.call(result, settle('fulfilled'), settle('rejected'));
  } catch {
    // The result only inherits from Promise, or its constructor takes no executor. That must not fail the call.
  }
}

export function recordSettling(records: object, call: () => unknown): unknown {
  const settled: Settled = { type: 'incomplete', value: undefined };
  (records as { settledResults: Settled[] }).settledResults.push(settled);
  try {
    const result = call();
    follow(result, settled);
    return result;
  } catch (error) {
    Object.assign(settled, { type: 'rejected', value: error });
    throw error;
  }
}

const throwing = (error: unknown) => (): never => {
  throw error;
};

/** The types of `vi.mocked()` promise these two methods. */
export function addThrowMethods(mock: Mock & { mockThrow?: AnyFunction; mockThrowOnce?: AnyFunction }): void {
  mock.mockThrow = function (error) {
    return (this as Mock).mockImplementation(throwing(error));
  };
  mock.mockThrowOnce = function (error) {
    return (this as Mock).mockImplementationOnce(throwing(error));
  };
}
