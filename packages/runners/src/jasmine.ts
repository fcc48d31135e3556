// Follows Jasmine as one of its reporters.
import { coordinator, type Key, type Lifetime } from '@liveseam/runtime';
import { wrapBlocks, wrapGlobals } from './globals';

export interface JasmineEnv {
  addReporter(reporter: object): void;
  configure(settings: object): void;
  configuration(): { extraItStackFrames?: number; extraDescribeStackFrames?: number };
}

interface Result {
  id: string;
  filename?: string;
  status?: string;
  description: string;
  failedExpectations?: { message: string }[];
}

/** Gives the test file that a top-level suite or spec was declared in. */
type FileOf = (result: Result) => string | undefined;

/** By the id of their suite. */
const blocks = new Map<string, Lifetime>();
let areGlobalsWrapped = false;

export function wrapJasminesGlobals(env: JasmineEnv): void {
  if (areGlobalsWrapped) return;
  areGlobalsWrapped = true;
  wrapBlocks(['describe', 'fdescribe', 'xdescribe'], (suite, block) =>
    blocks.set((suite as Result).id, block),
  );
  wrapGlobals(['it', 'fit', 'beforeAll', 'afterAll', 'beforeEach', 'afterEach'], (real, receiver, args) =>
    Reflect.apply(real, receiver, args.map(coordinator.inOwnFlow)),
  );
  // Jasmine finds a spec's file by counting stack frames, and each wrapper adds one.
  const { extraItStackFrames, extraDescribeStackFrames } = env.configuration();
  if (extraItStackFrames !== undefined && extraDescribeStackFrames !== undefined)
    env.configure({
      extraItStackFrames: extraItStackFrames + 1,
      extraDescribeStackFrames: extraDescribeStackFrames + 1,
    });
}

function createReporter(fileOf: FileOf): Record<string, (result: Result) => void> {
  const startedSuites: Lifetime[] = [];
  const outerOf = (result: Result): Key => startedSuites.at(-1) ?? fileOf(result) ?? null;
  return {
    suiteStarted(suite) {
      startedSuites.push(coordinator.moveTo(blocks.get(suite.id), 'block', outerOf(suite)));
    },
    suiteDone(suite) {
      startedSuites.pop();
      blocks.delete(suite.id);
      coordinator.moveTo(outerOf(suite));
    },
    specStarted: (spec) => void coordinator.moveTo(undefined, 'test', outerOf(spec)),
    specDone(spec) {
      const hasTimedOut = spec.failedExpectations?.some(({ message }) => message.includes('Timeout - Async'));
      if (spec.status === 'failed')
        coordinator.noteFailure(coordinator.here(), hasTimedOut ? spec.description : undefined);
      coordinator.moveTo(outerOf(spec));
    },
    jasmineDone: () => void coordinator.moveTo(null),
  };
}

let latest: object | undefined;

export const isJasmineFollowed = (): boolean => latest !== undefined;

/** Jasmine cannot drop a reporter, so the one from an earlier call stays and does nothing. */
export function followJasmine(env: JasmineEnv, fileOf: FileOf): void {
  const reporter = createReporter(fileOf);
  const report = (event: string) => (result: Result) =>
    void (reporter === latest && reporter[event]!(result));
  env.addReporter(Object.fromEntries(Object.keys(reporter).map((event) => [event, report(event)])));
  latest = reporter;
}
