// Starts the runtime in a test file's sandbox.
import { nodeSystem } from '@liveseam/node-system';
import { type JestContract, keepRealm } from '@liveseam/protocol';
import { copies, type Importer, startRuntime } from '@liveseam/runtime';
import { following } from './circus';
import { jestGlobals } from './globals';
import { createJestObject } from './jest-object';
import { loader } from './loader';
import { mockTools } from './mock-functions';
import { resolver } from './resolver';
import { inspector, setUp, warnIfHiddenFromJest } from './set-up';

const { api, runtime } = startRuntime({
  copies,
  resolver,
  loader,
  inspector,
  setUp,
  runner: {
    mockTools,
    ...following,
    noteLoadByApi: warnIfHiddenFromJest,
    onFileEnd: (callback) => jestGlobals().afterAll(callback),
  },
  system: nodeSystem,
});

const forNativeEsm: JestContract<Importer> = { jest: createJestObject };

export const realm = keepRealm({ api, runtime: { ...runtime, ...forNativeEsm } });
