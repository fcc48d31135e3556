// Vitest 5 clears mock functions before each test without being asked. Ours are spared that until a file's first test
// has ended, so that it can see the calls that modules made as they loaded. What the user asks for always applies.
import { clearsBeforeEachTest, runningFileTask, runningTestFile, type Task } from './vitest-worker';

/** Call `onClear` whenever Vitest clears, and `beforeCall` before one of our mock functions records a call. */
type Clearing = Record<'onClear' | 'beforeCall', () => void>;

const startedTestsIn = (task: Task | undefined): Task[] =>
  task?.type === 'test' ? (task.result ? [task] : []) : (task?.tasks?.flatMap(startedTestsIn) ?? []);

// Vitest gives these states to a test that it passes over, without clearing for it.
const wasPassedOver = ({ result }: Task): boolean => result!.state === 'skip' || result!.state === 'todo';

export function createDefaultClearing(wasAskedToClear: boolean, clearAll: () => void): Clearing {
  if (wasAskedToClear || !clearsBeforeEachTest()) return { onClear: clearAll, beforeCall() {} };

  let testFile = runningTestFile();
  /** For how many of the file's tests Vitest has cleared. We may hear nothing of it before the file's first call. */
  let clearedFor: number | undefined;
  let isFirstTestOver = false;

  const startedTests = (): Task[] => startedTestsIn(runningFileTask()).filter((test) => !wasPassedOver(test));

  /** Without isolation, a shared mock function would show the calls of one file's last test to the next file's first. */
  function followTestFile(): void {
    if (testFile === runningTestFile()) return;
    testFile = runningTestFile();
    clearedFor = undefined;
    isFirstTestOver = false;
    clearAll();
  }

  /** Vitest clears once as each test starts, ahead of its hooks. So any further clearing is the user's. */
  function isSpared(): boolean {
    if (isFirstTestOver || clearedFor === undefined) return false;
    const started = startedTests();
    isFirstTestOver = started.some(({ result }) => result!.state !== 'run');
    if (isFirstTestOver || clearedFor >= started.length) return false;
    clearedFor++;
    return true;
  }

  return {
    onClear() {
      followTestFile();
      if (!isSpared()) clearAll();
    },
    beforeCall() {
      followTestFile();
      if (clearedFor !== undefined) return;
      // Set first, since a spy on an array's method brings us back here.
      clearedFor = 0;
      clearedFor = startedTests().length;
    },
  };
}
