// Follows Jasmine as one of its reporters.
import {
  actFor,
  type AnyFunction,
  createLifetime,
  currentFocus,
  isAutoRestoring,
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

export class JasmineRun {
  /** The file, then the suites that have started. */
  private readonly around: Scope[] = [];

  /** `fileOf` tells the test file of a suite or a spec at the top level. */
  constructor(private readonly fileOf: (result: Result) => string | undefined) {}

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
    if (currentFocus().kind === 'test') currentFocus().hasFailed = spec.status === 'failed';
    switchTo(this.outerOf(spec));
  }

  jasmineDone(): void {
    switchTo(setUpLifetime());
  }
}

const followed = new WeakSet<JasmineEnv>();

export function followJasmine(env: JasmineEnv, run: JasmineRun): void {
  if (!followed.has(env) && followed.add(env)) env.addReporter(run);
}
