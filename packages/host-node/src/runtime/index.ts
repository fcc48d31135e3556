// The runtime on Node itself. With `liveseam/register` it can do everything. Without, it intercepts `require` alone,
// and the mock of an ES module works through lookups while the real one still loads.
import { nodeSystem } from '@liveseam/node-system';
import { keepRealm } from '@liveseam/protocol';
import { startRuntime } from '@liveseam/runtime';
import { inspector } from './inspector';
import { loader } from './loader';
import { resolver } from './resolver';
import { runner } from './runner';
import { listenToRunners } from './runners';
import { cleanUpAfterDenosFile } from './runners/deno-test';
import { services } from './services';
import { setUp } from './set-up';

const { api, runtime } = startRuntime({ resolver, loader, inspector, runner, setUp, system: nodeSystem });
listenToRunners();
cleanUpAfterDenosFile();

export const realm = keepRealm({ api, runtime, services });
