// The one function that jest-mock takes from jest-util, which would bring Node's fs into a browser bundle.
export const isPromise = (value: unknown): boolean =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
