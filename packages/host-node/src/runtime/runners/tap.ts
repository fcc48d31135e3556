// Follows tap's tests. This is the one file that touches its private API.
import { coordinator, type Key, type Part } from '@liveseam/runtime';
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

const parts = new WeakMap<object, Part>();
const listenedTo = new WeakSet<object>();
let isFollowed = false;

export const isTapFollowed = (): boolean => isFollowed;

function followRun(test: Test): void {
  const { runMain } = test;
  test.runMain = (onEnd) => {
    const parent: Key = parts.get(test.parent!.hook) ?? null;
    const part = coordinator.enter(undefined, 'test', parent);
    let hasEnded = false;
    function end(): void {
      // After a timeout, tap ends a test again when its promise settles.
      if (!hasEnded) coordinator.exit(part, test.passing() ? 'passed' : 'failed');
      hasEnded = true;
      coordinator.runForRunner(parent, onEnd);
    }
    isFollowed = true;
    parts.set(test.hook, part);
    coordinator.trustFlows();
    coordinator.runForRunner(part, () => runMain.call(test, end));
  };
}

/** tap first uses the resource in the test's constructor. */
function runCodeOf({ test }: { test: Test }, run: (part: Part | undefined) => unknown): unknown {
  const { parent } = test;
  if (parent && !listenedTo.has(parent.hook) && listenedTo.add(parent.hook))
    parent.on('subtestStart', followRun);
  return run(parts.get(test.hook));
}

export function followTap(): void {
  watchResources(
    (type) => type.startsWith('tap.'),
    (resource) => runScopesAs(resource, runCodeOf),
  );
}
