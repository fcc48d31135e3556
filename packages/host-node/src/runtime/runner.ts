// The `Runner` role, for any runner that loads its test files through Node.
import { runInGlobalAfterHook, type Runner } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { following } from './follow-tests';
import { denosWarnings, runAfterDenosTests } from './runners/deno-test';
import { runAfterWorkersFile } from './runners/jasmine';
import { runAfterMochasFile } from './runners/mocha';
import { runningTool } from './running-tool';

const atExit: (() => void)[] = [];

/** Playwright loads every test file once to list its tests, and runs them in other processes. */
const onlyListsTests = (): boolean =>
  runningTool() === 'playwright' && process.env.TEST_WORKER_INDEX === undefined;

function runAtExit(callback: () => void): void {
  if (atExit.push(callback) > 1) return;
  // After an uncaught exception, skip the checks: the file's mocks may be unused only because it crashed.
  process.on(
    'uncaughtExceptionMonitor',
    () => void (process.listenerCount('uncaughtException') || atExit.splice(0)),
  );
  process.on('exit', () => {
    for (const each of atExit) {
      try {
        each();
      } catch (error) {
        process.stderr.write(`${(error as Error).stack}\n`);
        process.exitCode = 1;
      }
    }
  });
}

export const runner: Runner = {
  mockTools: { createFn: (state) => (require('@liveseam/spies') as typeof Spies).createFn(state) },
  ...denosWarnings,
  ...following,
  onFileEnd(callback) {
    if (onlyListsTests()) return;
    if (runningTool() === undefined && runAfterDenosTests(callback)) return;
    // Mocha and Jasmine set the exit code themselves, so they must hear of a failure through a hook.
    const hasHook =
      runAfterMochasFile(callback) || runAfterWorkersFile(callback) || runInGlobalAfterHook(callback);
    if (!hasHook) runAtExit(callback);
  },
};
