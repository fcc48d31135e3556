// Parts of roles that need nothing but the language, for the hosts that have no better.
import type { AnyFunction } from '../support/values';
import type { System } from './roles';

/** For a page. */
export const createBareSystem = (env: System['env']): System => ({
  builtinsAt: () => [],
  showToPackages: () => () => {},
  isNamespace: () => undefined,
  isImportedAsItIs: () => false,
  flowStorage: () => undefined,
  env,
  isEnvironment: (object) => object === globalThis.process?.env,
  warn: console.warn.bind(console),
  failIfStalled: (promise) => promise,
});

/** Gives the callback to the runner's global `afterAll` or `after`. False if there is neither. */
export function runInGlobalAfterHook(callback: () => void): boolean {
  const { after, afterAll = after } = globalThis as { after?: AnyFunction; afterAll?: AnyFunction };
  if (typeof afterAll === 'function') afterAll(callback);
  return typeof afterAll === 'function';
}
