// By default, Vitest 5 clears all mock functions before each test. We skip that for ours until a file's first test has
// ended, so that the test can see the calls that modules made as they loaded. If the user asks for clearing, by
// `clearMocks: true` or `vi.clearAllMocks()`, it always applies.
import { clearsBeforeEachTest, runningFileTask, runningTestFile, type Task } from './vitest-worker';

/** Call `onClear` whenever Vitest clears, and `beforeCall` before one of our mock functions records a call. */
type Clearing = Record<'onClear' | 'beforeCall', () => void>;

const startedTestsIn = (task: Task | undefined): Task[] =>
  task?.type === 'test' ? (task.result ? [task] : []) : (task?.tasks?.flatMap(startedTestsIn) ?? []);

// A skipped test has a result too, but Vitest does not clear before it.
const wasPassedOver = ({ result }: Task): boolean => result!.state === 'skip' || result!.state === 'todo';

export function createDefaultClearing(wasAskedToClear: boolean, clearAll: () => void): Clearing {
  if (wasAskedToClear || !clearsBeforeEachTest()) return { onClear: clearAll, beforeCall() {} };

  let testFile = runningTestFile();
  /**
   * The number of this file's tests before which Vitest has cleared. Undefined until the file's first call of a mock
   * function, because Vitest may not visit our listener before that.
   */
  let clearedFor: number | undefined;
  let isFirstTestOver = false;

  const startedTests = (): Task[] => startedTestsIn(runningFileTask()).filter((test) => !wasPassedOver(test));

  /** Starts afresh in each test file. Without isolation, a shared mock function would keep the last file's calls. */
  function followTestFile(): void {
    if (testFile === runningTestFile()) return;
    testFile = runningTestFile();
    clearedFor = undefined;
    isFirstTestOver = false;
    clearAll();
  }

  /**
   * Whether this is Vitest's default clearing, in a file's first test. That happens once for each test that starts,
   * before its hooks. So any clearing beyond the number of started tests is the user's.
   */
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
      // Set it before counting: if the user spies on an array method, counting calls this function again.
      clearedFor = 0;
      clearedFor = startedTests().length;
    },
  };
}
