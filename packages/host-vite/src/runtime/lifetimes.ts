// Follows Vitest's files, blocks and tests.
import { remember } from '@liveseam/protocol';
import {
  begin,
  createLifetime,
  currentFocus,
  endTest,
  failure,
  isAutoRestoring,
  leave,
  noteTimeout,
  runAs,
  type Scope,
  switchTo,
  wholeRun,
} from '@liveseam/runtime';
import { type Connection, whenConnected } from './server-line';
import { aroundSuite, isIsolated, type Task, watchCollection } from './vitest-worker';

const blocks = new WeakMap<Task, Scope>();

/** Also for a file that failed as it loaded, and so ran no hook. */
export const endTestFile = (): void => switchTo(wholeRun);

async function runBlock(block: Scope, run: () => Promise<unknown>): Promise<unknown> {
  begin(block);
  try {
    return await runAs(block, run);
  } finally {
    leave(block);
  }
}

function followTests({ aroundEach, TestRunner }: Connection['vitest'], file: Scope): void {
  if (!aroundEach || !TestRunner) {
    const problem = 'autoRestore needs the aroundEach hook of Vitest 4.1.';
    throw failure('UNSUPPORTED', `${problem} Update Vitest, or call restoreAll() after each test.`);
  }
  const lifetimeOf = (suite: Task | undefined): Scope =>
    suite ? remember(blocks, suite, () => createLifetime('block', lifetimeOf(suite.suite))) : file;

  watchCollection(TestRunner.getCurrentSuite(), (collector, collect) => {
    const block = lifetimeOf(collector.suite);
    aroundSuite(collector, (run) => runBlock(block, run));
    return runBlock(block, collect);
  });
  // Vitest reads this function's source for the fixtures that it wants, and accepts only a pattern there.
  aroundEach(async (run, { task }) => {
    const test = createLifetime('test', lifetimeOf(task.suite));
    begin(test);
    try {
      await runAs(test, run);
    } finally {
      if (task.result?.errors?.at(-1)?.message?.startsWith('Test timed out')) noteTimeout(task.name);
      endTest(test, task.result?.state === 'fail');
    }
  });
}

/** Set-up files have run by now, and what they changed lasts. */
export function startTestFile(): void {
  const isNeeded = isAutoRestoring() || !isIsolated();
  if (!isNeeded || currentFocus() !== wholeRun) return;
  const file = createLifetime('file', wholeRun);
  switchTo(file);
  whenConnected(({ vitest }) => vitest.aroundAll?.((run) => run().finally(endTestFile)));
}

export function followVitestsTests(isTestFile: boolean): void {
  if (!isTestFile) return;
  startTestFile();
  whenConnected(({ vitest }) => followTests(vitest, currentFocus()));
}
