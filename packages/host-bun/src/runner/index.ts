// The runner's role, filled by `bun test`.
import { failUnreachableWaits, wasStartedWith } from '@liveseam/node-system';
import { type Runner, warnUnlessImported } from '@liveseam/runtime';
import { bunTest, testModules } from './bun-test';
import { following, watchBlocks } from './follow-tests';
import { teachMatchers } from './matchers';
import { mockTools, wrapMockTools } from './mock-tools';
import { watchModuleMocks } from './own-module-mocks';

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
    wrapMockTools(tools);
    watchBlocks(tools);
    watchModuleMocks(tools);
  }
  // `bun test` never emits `exit`. But an `afterAll` hook from a preload runs after the last test file.
  onFileEnd(failUnreachableWaits);
  return {
    mockTools,
    ...following,
    onFileEnd,
    noteLoadByApi(id, caller) {
      if (wasStartedWith('--changed') !== false) warnUnlessImported(id, caller, ['--changed']);
    },
  };
}
