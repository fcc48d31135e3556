// `mock.settledResults`, which Vitest's `toHaveResolved` matchers read: how each call came out in the end.

interface Settled {
  type: 'incomplete' | 'fulfilled' | 'rejected';
  value: unknown;
}

// Taken now, before a test can spy on them or zone.js can replace them.
const { apply, defineProperty } = Reflect;
const FirstPromise = Promise;
const { then } = Promise.prototype;

/** Not enumerable, so that `mock.mock` still equals Jest's. */
export function addSettledResults(records: object): void {
  if (!('settledResults' in records))
    defineProperty(records, 'settledResults', { value: [], writable: true, configurable: true });
}

/** The `then` of a query builder or a lazy promise starts work, so only the language's own is called. */
function follow(result: unknown, settled: Settled): void {
  const settle = (type: Settled['type']) => (value: unknown) => {
    settled.type = type;
    settled.value = value;
  };
  if (!(result instanceof FirstPromise || result instanceof Promise)) return settle('fulfilled')(result);
  const subscribe = result instanceof FirstPromise ? then : Promise.prototype.then;
  try {
    apply(subscribe, result, [settle('fulfilled'), settle('rejected')]);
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
