// Follows tap's tests. This is the one file that touches its private API.
import { remember } from '@liveseam/protocol';
import {
  begin,
  createLifetime,
  endTest,
  runInFlowOf,
  type Scope,
  trustFlows,
  wholeRun,
} from '@liveseam/runtime';
import { runScopesAs, watchResources } from './async-resources';

interface Test {
  parent?: Test;
  /** Its async resource. A test goes by several proxies, which all have this. */
  hook: object;
  on(event: 'subtestStart', listener: (test: Test) => void): void;
  passing(): boolean;
  /** Runs the test, with the hooks for each test around it. */
  runMain(onEnd: () => void): void;
}

const lifetimes = new WeakMap<object, Scope>();
const listenedTo = new WeakSet<object>();
let isFollowed = false;

export const isTapFollowed = (): boolean => isFollowed;

const lifetimeOf = (test: Test): Scope =>
  test.parent
    ? remember(lifetimes, test.hook, () => createLifetime('test', lifetimeOf(test.parent!)))
    : wholeRun;

function followRun(test: Test): void {
  const { runMain } = test;
  test.runMain = (onEnd) => {
    const lifetime = lifetimeOf(test);
    let hasEnded = false;
    function end(): void {
      // After a timeout, tap ends a test again when its promise settles.
      if (!hasEnded) endTest(lifetime, !test.passing());
      hasEnded = true;
      runInFlowOf(lifetime.parent!, onEnd);
    }
    isFollowed = true;
    trustFlows();
    begin(lifetime);
    runInFlowOf(lifetime, () => runMain.call(test, end));
  };
}

/** tap first uses the resource in the test's constructor. */
function runCodeOf({ test }: { test: Test }, run: (lifetime: Scope | undefined) => unknown): unknown {
  const { parent } = test;
  if (parent && !listenedTo.has(parent.hook) && listenedTo.add(parent.hook))
    parent.on('subtestStart', followRun);
  return run(lifetimes.get(test.hook));
}

export function followTap(): void {
  watchResources(
    (type) => type.startsWith('tap.'),
    (resource) => runScopesAs(resource, runCodeOf),
  );
}
