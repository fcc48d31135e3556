// Follows Jest's blocks and tests. Only Jest 30 lets a test's sandbox hear its events, so this works on the tree of
// blocks that jest-circus keeps on the global object. This is the one file that touches that.
import { finallyAfter } from '@liveseam/protocol';
import { cannotFollow } from '@liveseam/runners';
import { type AnyFunction, coordinator, failure, type Lifetime, type Runner } from '@liveseam/runtime';
import { catchUpWithJest } from './mock-functions';

interface Hook {
  type: 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach';
  fn: AnyFunction;
  parent: Block;
  asyncError: Error;
}

interface Test {
  type: 'test';
  fn: AnyFunction | undefined;
  errors: unknown[];
  /** Made where the test was declared. */
  asyncError: Error;
  concurrent?: boolean;
}

interface Block {
  type: 'describeBlock';
  parent?: Block;
  hooks: Hook[];
  children: (Block | Test)[];
}

interface State {
  rootDescribeBlock: Block;
  currentDescribeBlock: Block;
  currentlyRunningTest: Test | null;
  hasStarted: boolean;
}

/** The attempt at a test that is under way, unless that is a concurrent one. */
let attempt: { lifetime: Lifetime; end(): void } | undefined;
const concurrent = new Map<Lifetime, Test>();
/** For each block whose tests have started: the lifetime that its hooks run in. */
const started = new WeakMap<Block, Lifetime>();
let isFollowing = false;
/** Only `autoRestore` needs the user's functions wrapped, which adds frames to their stack traces. */
let wrapsFunctions = false;

const bodyOf = (block: Block): Lifetime =>
  block.parent
    ? coordinator.declare(block, 'block', lifetimeOf(block.parent))
    : coordinator.declare(block, 'file', null);

const lifetimeOf = (block: Block): Lifetime => started.get(block) ?? bodyOf(block);

function findState(): State | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find(
    (each) => each.description === 'JEST_STATE_SYMBOL',
  );
  const state = key && (Reflect.get(globalThis, key) as State);
  return state?.rootDescribeBlock && 'hasStarted' in state ? state : undefined;
}

function onAssigned<Key extends keyof State>(
  state: State,
  key: Key,
  react: (value: State[Key]) => void,
): void {
  let current = state[key];
  const set = (value: State[Key]): void => react((current = value));
  Object.defineProperty(state, key, { get: () => current, set, enumerable: true, configurable: true });
}

function enterBody(block: Block): void {
  catchUpWithJest();
  coordinator.moveTo(bodyOf(block));
}

function runIn(lifetime: Lifetime, work: () => unknown): unknown {
  return coordinator.run(lifetime, () => {
    try {
      return work();
    } finally {
      catchUpWithJest();
    }
  });
}

/** A concurrent test gets no hooks for each test. Before Jest 30, it even starts ahead of its block. */
function runConcurrently(test: Test, block: Block, work: () => unknown): unknown {
  const lifetime = coordinator.enter(undefined, 'test', lifetimeOf(block));
  concurrent.set(lifetime, test);
  return finallyAfter(
    () => runIn(lifetime, work),
    () => concurrent.delete(lifetime) && coordinator.exit(lifetime),
  );
}

/** The only sign that a concurrent test has timed out is that it has an error while it still runs. */
function endTimedOutTests(): void {
  for (const [lifetime, { errors }] of concurrent)
    if (errors.length > 0 && concurrent.delete(lifetime)) coordinator.exit(lifetime, 'failed');
}

function refuseEarlyStart(): never {
  const problem =
    'autoRestore cannot keep tests apart that run at the same time: Jest 27 starts them as their file loads.';
  throw failure('SCOPE_OVERLAP', `${problem} Run these tests one after another.`);
}

/** A proxy keeps the function's length and kind, by which Jest knows how to call it. */
const around = (real: AnyFunction, run: (work: () => unknown) => unknown): AnyFunction =>
  new Proxy(real, { apply: (_, context, args) => run(() => Reflect.apply(real, context, args)) });

/** Gives the function that takes the wrapper off again. */
function wrapTest(test: Test, run: (work: () => unknown) => unknown): () => void {
  const { fn } = test;
  // Jest 27 starts a concurrent test where it is declared, and then declares an ordinary one that waits for it.
  const declaredAt = 'concurrent' in test ? undefined : test.asyncError.stack?.match(/^\s+at .*/m)?.[0];
  const hasStarted = declaredAt?.includes('jestAdapterInit.js');
  test.fn &&= around(fn!, hasStarted ? refuseEarlyStart : run);
  return () => void (test.fn = fn);
}

function addHooks(block: Block, kind: 'All' | 'Each', before: () => void, after: () => void): void {
  const hook = (type: Hook['type'], run: () => void): Hook => ({
    type,
    parent: block,
    asyncError: new Error(),
    fn() {
      endTimedOutTests();
      run();
    },
  });
  block.hooks.unshift(hook(`before${kind}`, before));
  block.hooks.push(hook(`after${kind}`, after));
}

function followBlock(block: Block): void {
  for (const hook of wrapsFunctions ? block.hooks : [])
    hook.fn = around(hook.fn, (work) => runIn(attempt?.lifetime ?? coordinator.here(), work));
  for (const child of block.children) {
    if (child.type !== 'test') followBlock(child);
    else if (child.concurrent) wrapTest(child, (work) => runConcurrently(child, block, work));
  }
  // The hooks get a lifetime of their own inside the body's, since Jest may retry them with the block's tests.
  const start = (): void => void started.set(block, coordinator.moveTo(undefined, 'block', bodyOf(block)));
  function end(): void {
    started.delete(block);
    coordinator.moveTo(block.parent ? lifetimeOf(block.parent) : null);
  }
  addHooks(block, 'All', start, end);
}

function followRun(state: State): void {
  followBlock(state.rootDescribeBlock);
  function startAttempt(): void {
    const test = state.currentlyRunningTest!;
    const lifetime = coordinator.enter(undefined, 'test', coordinator.here());
    const unwrap = wrapsFunctions ? wrapTest(test, (work) => runIn(lifetime, work)) : undefined;
    function end(): void {
      attempt = undefined;
      unwrap?.();
      if (wrapsFunctions) coordinator.flowFor(lifetime)(catchUpWithJest);
      coordinator.exit(lifetime, test.errors.length > 0 ? 'failed' : 'passed');
    }
    attempt = { lifetime, end };
  }
  addHooks(state.rootDescribeBlock, 'Each', startAttempt, () => attempt?.end());
}

export const following: Pick<Runner, 'follow' | 'isInUnreportedBlock'> = {
  follow({ isTestFile, needsTests }) {
    wrapsFunctions = needsTests;
    // Jest has no tree yet while `setupFiles` run, and none at all with another runner than jest-circus.
    const state = isFollowing ? undefined : findState();
    if (!state && !isFollowing && isTestFile && needsTests) throw cannotFollow();
    if (!state || state.hasStarted) return;
    isFollowing = true;
    enterBody(state.currentDescribeBlock);
    onAssigned(state, 'currentDescribeBlock', enterBody);
    onAssigned(state, 'hasStarted', () => followRun(state));
  },
  isInUnreportedBlock: () => (findState() ? false : undefined),
};
