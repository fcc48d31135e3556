// `mock.settledResults`, which Vitest's `toHaveResolved` matchers read: how each call came out in the end.

interface Settled {
  type: 'incomplete' | 'fulfilled' | 'rejected';
  value: unknown;
}

/** Not enumerable, so that `mock.mock` still equals Jest's. */
export function addSettledResults(records: object): void {
  if (!('settledResults' in records))
    Reflect.defineProperty(records, 'settledResults', { value: [], writable: true, configurable: true });
}

/** The `then` of a query builder or a lazy promise starts work, so only the language's own is called. */
function follow(result: unknown, settled: Settled): void {
  const settle = (type: Settled['type']) => (value: unknown) => {
    settled.type = type;
    settled.value = value;
  };
  // zone.js replaces the global with a class of its own.
  const type = [Promise, globalThis.Promise].find((each) => result instanceof each);
  if (!type) return settle('fulfilled')(result);
  const subscribe = type === Promise ? Promise.prototype.then : type.prototype.then;
  try {
    subscribe.call(result, settle('fulfilled'), settle('rejected'));
  } catch {
    // It only inherits from Promise, or its constructor takes no executor. The call itself went well.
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
    settled.type = 'rejected';
    settled.value = error;
    throw error;
  }
}
