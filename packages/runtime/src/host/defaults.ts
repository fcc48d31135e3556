// Parts of roles that need nothing but the language, for the hosts that have no better.
import type { AnyFunction } from '../support/values';
import type { System } from './roles';

// Taken now, before a test can fake them.
const { clearTimeout, setTimeout } = globalThis;
const warn = console.warn.bind(console);

/** A page has no way to prove that a promise can never settle, so only time tells. */
const failAfterTime: System['failIfStalled'] = (promise, errorFor) =>
  new Promise((resolve, reject) => {
    const timers = [
      setTimeout(() => warn(errorFor('has still not settled').stack), 30_000),
      setTimeout(() => reject(errorFor('has not settled in four minutes')), 240_000),
    ];
    promise.finally(() => timers.forEach((timer) => clearTimeout(timer))).then(resolve, reject);
  });

/** For a page. */
export const createBareSystem = (env: System['env']): System => ({
  builtinsAt: () => [],
  showToPackages: () => () => {},
  isNamespace: () => undefined,
  isImportedAsItIs: () => false,
  flowStorage: () => undefined,
  env,
  isEnvironment: (object) => object === globalThis.process?.env,
  warn,
  failIfStalled: failAfterTime,
});

/** Gives the callback to the runner's global hook for after all tests. False if there is none. */
export function runInGlobalAfterHook(callback: () => void): boolean {
  const globals = globalThis as Partial<Record<'suiteTeardown' | 'after' | 'afterAll', AnyFunction>>;
  const afterAll = globals.afterAll ?? globals.after ?? globals.suiteTeardown;
  if (typeof afterAll === 'function') afterAll(callback);
  return typeof afterAll === 'function';
}
