// `bun test --preload liveseam/register`. With --isolate it runs again for each test file.
import { replaceEarlierRuntime } from '@liveseam/commonjs';
import { nodeSystem, overlookedFile } from '@liveseam/node-system';
import { keepRealm } from '@liveseam/protocol';
import { coordinator, startRuntime } from '@liveseam/runtime';
import { bun } from './bun';
import { inspector } from './compile-file';
import { loader } from './loader';
import { setUpPlugin } from './plugin';
import { resolver } from './resolver';
import { joinBunTest } from './runner';
import { testModules } from './runner/bun-test';

const remedy = (): string =>
  'Check the "include" and "exclude" options, for a liveseam-ignore comment, that NODE_ENV is not "production", ' +
  "and that liveseam/register is the first of Bun's preloads.";

// Under `--isolate=modules` each test file has a runtime of its own, but Bun's tools are shared.
replaceEarlierRuntime(
  testModules().flatMap((tools) => [tools, tools.jest, tools.vi ?? tools.jest, tools.mock]),
);
const { api, runtime } = startRuntime({
  resolver,
  loader,
  inspector,
  runner: joinBunTest(),
  setUp: { remedy, overlookedFile },
  system: nodeSystem,
});
keepRealm({ api, runtime, services: { serveStandIn: coordinator.serveStandIn } });
bun.plugin({ name: 'liveseam', setup: setUpPlugin });
