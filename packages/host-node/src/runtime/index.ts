// The runtime on Node itself. With `liveseam/register` it can do everything. Without, it intercepts `require` alone,
// and the mock of an ES module works through lookups while the real one still loads.
import { type Compiler, createFileInspector, nodeSystem } from '@liveseam/node-system';
import { keepRealm } from '@liveseam/protocol';
import { startRuntime } from '@liveseam/runtime';
import { connectedHooks } from './connection';
import { loader } from './loader';
import { resolver } from './resolver';
import { runner } from './runner';
import { services } from './services';

const files = createFileInspector(() => require('@liveseam/compiler') as Compiler);

const { api, runtime } = startRuntime({
  resolver,
  loader,
  // Only the hooks can load a module past its `then`.
  inspector: { ...files, mayBeThenable: (id) => connectedHooks() !== undefined && files.mayBeThenable(id) },
  runner,
  system: nodeSystem,
});

export const realm = keepRealm({ api, runtime, services });
