// Under `autoRestore`: gives each `describe` block and each test a lifetime.
import { cannotFollow } from '@liveseam/runners';
import {
  type AnyFunction,
  begin,
  createLifetime,
  currentFocus,
  endTest,
  finallyAfter,
  runInFlowOf,
  type Scope,
  switchTo,
} from '@liveseam/runtime';
import { bunTest, type BunTest } from './bun-test';

function whileIn<Result>(block: Scope, work: () => Result): Result {
  const outer = currentFocus();
  switchTo(block);
  return finallyAfter(work, () => switchTo(outer));
}

/** Bun runs a block's body after the file or block around it has ended, and its tests later still. */
function inBlock(body: AnyFunction): AnyFunction {
  const outer = currentFocus();
  return new Proxy(body, {
    apply(_, receiver, args) {
      const block = createLifetime('block', outer);
      bunTest.aroundAll!((run) => whileIn(block, run));
      return whileIn(block, () => Reflect.apply(body, receiver, args));
    },
  });
}

/** `describe.only`, `describe.each(table)` and their like declare blocks too. */
const watched = (value: unknown): unknown =>
  typeof value === 'function' ? new Proxy(value as AnyFunction, traps) : value;

/** Until the option is on, a call has no trap and so adds no frame: Bun reports the line that calls `describe`. */
const traps: ProxyHandler<AnyFunction> = {
  get(describe, key) {
    const member = Reflect.get(describe, key) as unknown;
    if (typeof member !== 'function' || key in Function.prototype) return member;
    // A method such as `each` is native, and refuses a proxy as its `this`.
    return watched('each' in member ? member : member.bind(describe));
  },
};

export function watchBlocks(tools: BunTest): void {
  tools.describe = watched(tools.describe) as AnyFunction;
}

function declareBlock(describe: AnyFunction, receiver: unknown, args: unknown[]): unknown {
  const given = args.map((each, index) =>
    index > 0 && typeof each === 'function' ? inBlock(each as AnyFunction) : each,
  );
  return watched(Reflect.apply(describe, receiver, given));
}

/** A hook must come from the test file or a preload: one that a shared module declared would serve one file only. */
export function followTests(isTestFile: boolean): void {
  if (!isTestFile) return;
  if (!bunTest.aroundEach) throw cannotFollow();
  traps.apply = declareBlock;
  bunTest.aroundEach(async (run, { task }) => {
    const test = createLifetime('test', currentFocus());
    begin(test);
    try {
      await runInFlowOf(test, run);
    } finally {
      endTest(test, task.result?.state === 'fail');
    }
  });
}
