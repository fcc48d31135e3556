// Reports Vitest's files, blocks, tests and fixtures to the coordinator.
import { coordinator, failure, type Key, type Runner, type Sharing, testFiles } from '@liveseam/runtime';
import { type Connection, transport, whenConnected } from './connection';
import { forgetVitestsMocks } from './graph';
import {
  type Collector,
  isIsolated,
  runningFileTask,
  runningTestFile,
  type Task,
  watchCollection,
  wrapFixtures,
} from './vitest-worker';

let testFile: string | undefined;
const followed = new WeakSet<Task>();
let canFollow = false;
let isAfresh = false;

export const openFilesAfresh = (): void => void (isAfresh = true);

export const sharing = (): Sharing => (isAfresh ? 'afresh' : isIsolated() ? 'isolated' : 'in turn');

export function closeTestFile(): void {
  testFiles.closeFiles();
  forgetVitestsMocks();
  transport().forgetCopies();
  testFile = undefined;
}

/**
 * Call it as each compiled file starts. Returns the test file that Vitest is running. That file is opened when its
 * first set-up file starts, so that the set-up's mocks end with it. The set-up's patches last for the whole run.
 */
export function followTestFile(file: string): string | undefined {
  const running = runningTestFile() ?? testFile;
  if (running === undefined) return undefined;
  if (running !== testFile) {
    closeTestFile();
    testFiles.openFile((testFile = running), sharing());
  }
  if (file !== running) return running;
  coordinator.moveTo(running);
  // Leave the file when its tests end, so that Vitest's own work between two files does not see its patches.
  if (sharing() === 'in turn')
    whenConnected(({ vitest }) => vitest.aroundAll?.((run) => run().finally(() => coordinator.moveTo(null))));
  return running;
}

const lifetimeOf = (suite: Task | undefined): Key =>
  suite ? coordinator.declare(suite, 'block', lifetimeOf(suite.suite)) : (testFile ?? null);

function followBlock(collector: Collector, collect: () => Promise<unknown>): Promise<unknown> {
  const block = coordinator.declare(lifetimeOf(collector.suite));
  const inBlock = (work: () => Promise<unknown>): Promise<unknown> =>
    coordinator.during(block, work, collector.suite!.concurrent === true);
  // The block's body has yet to run, so this is the outermost of its hooks.
  collector.on('aroundAll', inBlock);
  return inBlock(collect);
}

async function followTest(run: () => Promise<void>, { task }: { task: Task }): Promise<void> {
  const test = coordinator.enter(undefined, 'test', lifetimeOf(task.suite));
  try {
    await coordinator.run(test, run, task.concurrent === true);
  } finally {
    const hasTimedOut = task.result?.errors?.at(-1)?.message?.startsWith('Test timed out');
    if (task.result?.state === 'fail') coordinator.noteFailure(test, hasTimedOut ? task.name : undefined);
    coordinator.exit(test);
  }
}

function followFile({ TestRunner, test }: Connection['vitest'], isNeeded: boolean): void {
  const collector = TestRunner?.getCurrentSuite();
  if (!collector && isNeeded) {
    const problem = 'autoRestore needs the aroundEach hook of Vitest 4.1.';
    throw failure('UNSUPPORTED', `${problem} Update Vitest, or call restoreAll() after each test.`);
  }
  if (!collector || collector.suite || followed.has(collector.file)) return;
  followed.add(collector.file);
  canFollow = true;
  watchCollection(collector, followBlock);
  collector.on('aroundEach', followTest);
  wrapFixtures(test, coordinator.asFixture);
}

export const following: Pick<Runner, 'follow' | 'isInUnreportedBlock'> = {
  follow({ isTestFile, needsTests }) {
    if (testFile !== undefined) whenConnected(({ vitest }) => followFile(vitest, isTestFile && needsTests));
  },
  // A file has a result from the moment that its tests start.
  isInUnreportedBlock: () => !canFollow && runningFileTask()?.result === undefined,
};
