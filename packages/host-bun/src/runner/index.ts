// The runner's role, filled by `bun test`.
import { failUnreachableWaits, wasStartedWith } from '@liveseam/node-system';
import { mockState, type Runner, stateClearing, warnUnlessImported } from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { bunTest, testModules } from './bun-test';
import { joinCleanUp, onRestoreAll } from './clean-up';
import { following, watchBlocks } from './follow-tests';
import { teachMatchers } from './matchers';
import { watchModuleMocks } from './own-module-mocks';
import { keepBunsSpies } from './own-spies';

/** Our calls are numbered among those of Bun's mock functions, so that the order of any two can be compared. */
function createFn(): Runner['fn'] {
  const counter = bunTest.mock();
  return (require('@liveseam/spies') as typeof Spies).createVitestFn(mockState, () => {
    counter.mockClear();
    counter();
    return counter.mock.invocationCallOrder[0];
  });
}

function onFileEnd(callback: () => void): void {
  try {
    bunTest.afterAll(callback);
  } catch {
    // Bun is running a script, and no tests.
    process.once('beforeExit', callback);
  }
}

export function joinBunTest(): Runner {
  for (const tools of testModules()) {
    teachMatchers(tools);
    keepBunsSpies(tools);
    joinCleanUp(tools);
    watchBlocks(tools);
    watchModuleMocks(tools);
  }
  // `bun test` ends without the `exit` event. A hook from a preload runs after the last test file.
  onFileEnd(failUnreachableWaits);
  let fn: Runner['fn'] | undefined;
  return {
    fn: (implementation) => (fn ??= createFn())(implementation),
    ...stateClearing,
    ...following,
    onRestoreAll,
    onFileEnd,
    noteLoadByApi(id, caller) {
      if (wasStartedWith('--changed') !== false) warnUnlessImported(id, caller, ['--changed']);
    },
  };
}
