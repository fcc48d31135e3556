// Follows Jest's blocks and tests. Only Jest 30 lets a test's sandbox hear its events, so this works on the tree of
// blocks that jest-circus keeps on the global object. This is the one file that touches that.
import { remember } from '@liveseam/protocol';
import { cannotFollow } from '@liveseam/runners';
import {
  type AnyFunction,
  begin,
  createLifetime,
  currentFocus,
  endTest,
  finallyAfter,
  leave,
  overlapError,
  runAs,
  runInFlowOf,
  type Scope,
  switchTo,
  wholeRun,
} from '@liveseam/runtime';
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

/** For what the body of each block has changed. */
const bodies = new WeakMap<Block, Scope>();
/** The attempt at a test that is under way, unless that is a concurrent one. */
let attempt: { lifetime: Scope; end(): void } | undefined;
const concurrent = new Map<Scope, Test>();
let isFollowing = false;

const bodyOf = (block: Block): Scope =>
  remember(bodies, block, () =>
    block.parent ? createLifetime('block', bodyOf(block.parent)) : createLifetime('file', wholeRun),
  );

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
  switchTo(bodyOf(block));
}

function runIn(lifetime: Scope, work: () => unknown): unknown {
  return runAs(lifetime, () => {
    try {
      return work();
    } finally {
      catchUpWithJest();
    }
  });
}

/** A concurrent test gets no hooks for each test. Before Jest 30, it even starts ahead of its block. */
function runConcurrently(test: Test, block: Block, work: () => unknown): unknown {
  const body = bodyOf(block);
  const lifetime = createLifetime('test', currentFocus().parent === body ? currentFocus() : body);
  concurrent.set(lifetime, test);
  begin(lifetime);
  return finallyAfter(
    () => runIn(lifetime, work),
    () => concurrent.delete(lifetime) && leave(lifetime),
  );
}

/** Nothing tells that a concurrent test has timed out, but that it has an error while it still runs. */
function endTimedOutTests(): void {
  for (const [lifetime, { errors }] of concurrent)
    if (errors.length > 0 && concurrent.delete(lifetime)) endTest(lifetime, true);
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
  test.fn &&= around(fn!, (work) => {
    if (hasStarted) throw overlapError('Jest 27 starts them as their file loads');
    return run(work);
  });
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
  for (const hook of block.hooks)
    hook.fn = around(hook.fn, (work) => runIn(attempt?.lifetime ?? currentFocus(), work));
  for (const child of block.children) {
    if (child.type !== 'test') followBlock(child);
    else if (child.concurrent) wrapTest(child, (work) => runConcurrently(child, block, work));
  }
  const body = bodyOf(block);
  function start(): void {
    if (block.parent) body.parent = currentFocus();
    // Apart from the body's, since Jest may retry a block's hooks and tests.
    switchTo(createLifetime('block', body));
  }
  addHooks(block, 'All', start, () => switchTo(body.parent!));
}

function followRun(state: State): void {
  followBlock(state.rootDescribeBlock);
  function startAttempt(): void {
    const test = state.currentlyRunningTest!;
    const lifetime = createLifetime('test', currentFocus());
    const unwrap = wrapTest(test, (work) => runIn(lifetime, work));
    function end(): void {
      attempt = undefined;
      unwrap();
      runInFlowOf(lifetime, catchUpWithJest);
      endTest(lifetime, test.errors.length > 0);
    }
    attempt = { lifetime, end };
    begin(lifetime);
  }
  addHooks(state.rootDescribeBlock, 'Each', startAttempt, () => attempt?.end());
}

/** Jest has no tree yet while `setupFiles` run. */
export function followCircus(isTestFile: boolean): void {
  if (isFollowing) return;
  const state = findState();
  if (!state && isTestFile) throw cannotFollow();
  if (!state) return;
  isFollowing = true;
  enterBody(state.currentDescribeBlock);
  onAssigned(state, 'currentDescribeBlock', enterBody);
  onAssigned(state, 'hasStarted', () => followRun(state));
}
