// Follows Jasmine as one of its reporters.
import {
  actFor,
  type AnyFunction,
  createLifetime,
  currentFocus,
  isAutoRestoring,
  noteTimeout,
  type Scope,
  switchTo,
} from '@liveseam/runtime';
import { lifetimeOfFile, setUpLifetime } from './files';
import { inOwnFlow, wrapBlocks, wrapGlobals } from './globals';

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

/** Tells the test file of a suite or a spec at the top level. */
type FileOf = (result: Result) => string | undefined;

function noteFailure({ description, failedExpectations = [] }: Result): void {
  currentFocus().hasFailed = true;
  if (failedExpectations.some(({ message }) => message.includes('Timeout - Async'))) noteTimeout(description);
}

/** By the id of their suite. */
const blocks = new Map<string, Scope>();
let areGlobalsWrapped = false;
let areFramesCounted = false;

export function wrapJasminesGlobals(): void {
  if (areGlobalsWrapped) return;
  areGlobalsWrapped = true;
  wrapBlocks(['describe', 'fdescribe', 'xdescribe'], (suite, block) =>
    blocks.set((suite as Result).id, block),
  );
  wrapGlobals(['it', 'fit', 'beforeAll', 'afterAll', 'beforeEach', 'afterEach'], (real, receiver, args) =>
    Reflect.apply(real as AnyFunction, receiver, args.map(inOwnFlow)),
  );
}

/** Jasmine finds a spec's file by counting stack frames, and each wrapper adds one. */
export function countOurFrames(env: JasmineEnv): void {
  if (areFramesCounted) return;
  areFramesCounted = true;
  const { extraItStackFrames, extraDescribeStackFrames } = env.configuration();
  if (extraItStackFrames !== undefined && extraDescribeStackFrames !== undefined)
    env.configure({
      extraItStackFrames: extraItStackFrames + 1,
      extraDescribeStackFrames: extraDescribeStackFrames + 1,
    });
}

class JasmineRun {
  /** The file, then the suites that have started. */
  private readonly around: Scope[] = [];

  constructor(private readonly fileOf: FileOf) {}

  private outerOf(result: Result): Scope {
    return this.around.at(-1) ?? lifetimeOfFile(this.fileOf(result));
  }

  suiteStarted(suite: Result): void {
    const outer = this.outerOf(suite);
    const block = isAutoRestoring() ? (blocks.get(suite.id) ?? createLifetime('block', outer)) : outer;
    this.around.push(block);
    switchTo(block);
  }

  suiteDone(suite: Result): void {
    this.around.pop();
    blocks.delete(suite.id);
    switchTo(this.outerOf(suite));
  }

  specStarted(spec: Result): void {
    switchTo(isAutoRestoring() ? createLifetime('test', this.outerOf(spec)) : this.outerOf(spec));
  }

  specDone(spec: Result): void {
    actFor(undefined);
    if (currentFocus().kind === 'test' && spec.status === 'failed') noteFailure(spec);
    switchTo(this.outerOf(spec));
  }

  jasmineDone(): void {
    switchTo(setUpLifetime());
  }
}

const EVENTS = ['suiteStarted', 'suiteDone', 'specStarted', 'specDone', 'jasmineDone'] as const;

let latest: JasmineRun | undefined;

export const isJasmineFollowed = (): boolean => latest !== undefined;

/** Jasmine cannot drop one reporter, so that of an earlier call stays and does nothing. */
export function followJasmine(env: JasmineEnv, fileOf: FileOf): void {
  const run = new JasmineRun(fileOf);
  const report = (event: (typeof EVENTS)[number]) => (result: Result) =>
    void (run === latest && run[event](result));
  env.addReporter(Object.fromEntries(EVENTS.map((event) => [event, report(event)])));
  latest = run;
}
