// `bun test --preload liveseam/register`. With --isolate it runs again for each test file.
import { nodeSystem } from '@liveseam/node-system';
import { keepRealm } from '@liveseam/protocol';
import { serveStandIn } from '@liveseam/routing';
import { startRuntime } from '@liveseam/runtime';
import { bun } from './bun';
import { inspector } from './compile-file';
import { removeEarlierRuntime } from './earlier-runtime';
import { loader } from './loader';
import { setUpPlugin } from './plugin';
import { resolver } from './resolver';
import { joinBunTest } from './runner';
import { setUp } from './set-up';

removeEarlierRuntime();
const { api, runtime } = startRuntime({
  resolver,
  loader,
  inspector,
  runner: joinBunTest(),
  setUp,
  system: nodeSystem,
});
keepRealm({ api, runtime, services: { serveStandIn } });
bun.plugin({ name: 'liveseam', setup: setUpPlugin });
