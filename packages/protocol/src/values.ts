// Tests and operations on values that the runtime and the hosts both need.

export const isObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** True only for a real promise. Any object with `then` would not do, because a mock may export that name. */
export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  Object.prototype.toString.call(value) === '[object Promise]';

/** Runs `cleanUp` when `work` has returned or thrown, or if it gives a promise, when that has settled. */
export function finallyAfter<Result>(work: () => Result, cleanUp: () => void): Result {
  let result: Result | undefined;
  try {
    result = work();
    return isPromise(result) ? (Promise.resolve(result).finally(cleanUp) as Result) : result;
  } finally {
    if (!isPromise(result)) cleanUp();
  }
}
