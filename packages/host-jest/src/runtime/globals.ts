// What Jest gives the code in a sandbox: the `jest` object, its hooks, and the path of the test file.
import { idOfFile } from '@liveseam/node-system';

// Jest itself answers this `require`. The result has hooks such as `afterAll` only once the test framework has been set
// up, which is after `setupFiles`. So call this again for those.
export const jestGlobals = (): typeof import('@jest/globals') => require('@jest/globals');

export const { jest } = jestGlobals();

let testFile: string | undefined;

/** Undefined while `setupFiles` run, before Jest has an `expect`. */
export function runningTestFile(): string | undefined {
  if (testFile !== undefined) return testFile;
  const { expect } = jestGlobals() as Partial<ReturnType<typeof jestGlobals>>;
  const path = expect?.getState().testPath;
  return (testFile = path === undefined ? undefined : idOfFile(path));
}
