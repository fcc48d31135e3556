// Reports Bun's `describe` blocks and tests to the coordinator.
import { finallyAfter } from '@liveseam/protocol';
import { cannotFollow } from '@liveseam/runners';
import { type AnyFunction, coordinator, type Lifetime, type Runner } from '@liveseam/runtime';
import { bunTest, type BunTest } from './bun-test';

const followedFiles = new WeakSet<Lifetime>();

function whileIn<Result>(block: Lifetime, work: () => Result): Result {
  const outer = coordinator.here();
  coordinator.moveTo(block);
  return finallyAfter(work, () => coordinator.moveTo(outer));
}

/** Bun runs a block's body after the file or block around it has ended, and its tests later still. */
function inBlock(body: AnyFunction): AnyFunction {
  const outer = coordinator.here();
  return new Proxy(body, {
    apply(_, receiver, args) {
      const block = coordinator.declare(undefined, 'block', outer);
      bunTest.aroundAll!((run) => whileIn(block, run));
      return whileIn(block, () => Reflect.apply(body, receiver, args));
    },
  });
}

/** `describe.only`, `describe.each(table)` and their like declare blocks too. */
const watched = (value: unknown): unknown =>
  typeof value === 'function' ? new Proxy(value as AnyFunction, traps) : value;

/** Until blocks are followed, a call has no trap and so adds no frame: Bun reports the line that calls `describe`. */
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

async function runTest(
  run: () => Promise<void>,
  { task }: { task: { result?: { state?: string } } },
): Promise<void> {
  const test = coordinator.enter(undefined, 'test', coordinator.here());
  try {
    await coordinator.flowFor(test)(run);
  } finally {
    coordinator.exit(test, task.result?.state === 'fail' ? 'failed' : 'passed');
  }
}

export const following: Pick<Runner, 'follow' | 'isInUnreportedBlock'> = {
  follow({ isTestFile, needsTests }) {
    if (!bunTest.aroundEach && isTestFile && needsTests) throw cannotFollow();
    // A hook serves the file that is loading, whichever of its modules adds it.
    const file = coordinator.here();
    if (!bunTest.aroundEach || file.kind !== 'file' || followedFiles.has(file)) return;
    followedFiles.add(file);
    try {
      bunTest.aroundEach(runTest);
      traps.apply = declareBlock;
    } catch {
      // Bun refuses a hook once the tests have started, and by then there are no blocks left to follow.
    }
  },
  isInUnreportedBlock: () => (bunTest.aroundEach ? false : undefined),
};
