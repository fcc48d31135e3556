// The entry point for `bun test --preload liveseam/register`. With --isolate it runs again for each test file.
import { replaceEarlierRuntime } from '@liveseam/commonjs';
import { failUnreachableWaits, nodeSystem, overlookedFile, wasStartedWith } from '@liveseam/node-system';
import { keepRealm } from '@liveseam/protocol';
import { copies, routing, type Runner, startRuntime, warnUnlessImported } from '@liveseam/runtime';
import { bun } from './bun';
import { inspector } from './load-file';
import { loader } from './loader';
import { setUpPlugin } from './plugin';
import { resolver } from './resolver';
import { bunTest, objectsOf, testModules } from './runner/bun-test';
import { following, watchBlocks } from './runner/follow-tests';
import { teachMatchers } from './runner/matchers';
import { mockTools, wrapMockTools } from './runner/mock-tools';
import { watchModuleMocks } from './runner/own-module-mocks';

const remedy = (): string =>
  'Check the "include" and "exclude" options, for a liveseam-ignore comment, that NODE_ENV is not "production", ' +
  "and that liveseam/register is the first of Bun's preloads.";

function onFileEnd(callback: () => void): void {
  try {
    bunTest.afterAll(callback);
  } catch {
    // Bun is running a script, and no tests.
    process.once('beforeExit', callback);
  }
}

const runner: Runner = {
  mockTools,
  ...following,
  onFileEnd,
  noteLoadByApi(id, caller) {
    if (wasStartedWith('--changed') !== false) warnUnlessImported(id, caller, ['--changed']);
  },
};

// Under `--isolate=modules` each test file has a runtime of its own, but all of them wrap the same "bun:test".
replaceEarlierRuntime(testModules().flatMap(objectsOf));
for (const tools of testModules()) {
  teachMatchers(tools);
  wrapMockTools(tools);
  watchBlocks(tools);
  watchModuleMocks(tools);
}
// `bun test` never emits `exit`. But an `afterAll` hook from a preload runs after the last test file.
onFileEnd(failUnreachableWaits);

const setUp = { remedy, overlookedFile };
const { api, runtime } = startRuntime({
  copies,
  resolver,
  loader,
  inspector,
  runner,
  setUp,
  system: nodeSystem,
});
keepRealm({ api, runtime, services: { serveStandIn: routing.serveStandIn } });
bun.plugin({ name: 'liveseam', setup: setUpPlugin });
