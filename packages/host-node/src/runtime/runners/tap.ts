// Follows tap's tests. This is the one file that touches its private API.
import { coordinator, type Key, type Lifetime } from '@liveseam/runtime';
import { type Placing, runScopesAs, watchResources } from './async-resources';

interface Test {
  parent?: Test;
  /** Its async resource. A test goes by several proxies, which all have this. */
  hook: object;
  on(event: 'subtestStart', listener: (test: Test) => void): void;
  passing(): boolean;
  /** Runs the test, with the hooks for each test around it. */
  runMain(onEnd: () => void): void;
}

const lifetimes = new WeakMap<object, Lifetime>();
const listenedTo = new WeakSet<object>();
let isFollowed = false;

export const isTapFollowed = (): boolean => isFollowed;

function followRun(test: Test): void {
  const { runMain } = test;
  test.runMain = (onEnd) => {
    const parent: Key = lifetimes.get(test.parent!.hook) ?? null;
    const lifetime = coordinator.enter(undefined, 'test', parent);
    let hasEnded = false;
    function end(): void {
      // After a timeout, tap ends a test again when its promise settles.
      if (!hasEnded) coordinator.exit(lifetime, test.passing() ? 'passed' : 'failed');
      hasEnded = true;
      coordinator.flowFor(parent)(onEnd);
    }
    isFollowed = true;
    lifetimes.set(test.hook, lifetime);
    coordinator.trustFlows();
    coordinator.flowFor(lifetime)(() => runMain.call(test, end));
  };
}

/** tap first uses the resource in the test's constructor. */
function placeCodeOf({ test }: { test: Test }): Placing {
  const { parent } = test;
  if (parent && !listenedTo.has(parent.hook) && listenedTo.add(parent.hook))
    parent.on('subtestStart', followRun);
  return [lifetimes.get(test.hook)];
}

export function followTap(): void {
  watchResources(
    (type) => type.startsWith('tap.'),
    (resource) => runScopesAs(resource, placeCodeOf),
  );
}
