// The build puts this file in place of jest-util, which would bring Node's fs into a browser bundle. jest-mock needs
// only this function from it.
export const isPromise = (value: unknown): boolean =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
