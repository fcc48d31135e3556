// Which file Jest runs as the test file in this sandbox.
import { idOfFile } from '@liveseam/node-system';
import { jestGlobals } from './globals';

let testFile: string | undefined;

/** Undefined while `setupFiles` run, before Jest has an `expect`. */
export function runningTestFile(): string | undefined {
  if (testFile !== undefined) return testFile;
  const { expect } = jestGlobals() as Partial<ReturnType<typeof jestGlobals>>;
  const path = expect?.getState().testPath;
  return (testFile = path === undefined ? undefined : idOfFile(path));
}
