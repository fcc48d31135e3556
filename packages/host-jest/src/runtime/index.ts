import { nodeSystem } from '@liveseam/node-system';
import { type JestContract, keepRealm } from '@liveseam/protocol';
import { type Importer, startRuntime } from '@liveseam/runtime';
import { following } from './circus';
import { jest, jestGlobals } from './globals';
import { createJestObject } from './jest-object';
import { loader } from './loader';
import { mockFunctions } from './mock-functions';
import { resolver } from './resolver';
import { inspector, setUp, warnIfHiddenFromJest } from './set-up';

/** Jest tells no one that it restores. But it puts back what one of its own spies replaced. */
function onRestoreAll(callback: () => void): void {
  const real = (): void => {};
  const set = (target: object, key: string, value: unknown): boolean => {
    if (value === real) callback();
    return Reflect.set(target, key, value);
  };
  jest.spyOn(new Proxy<{ real(): void }>({ real }, { set }), 'real');
}

const { api, runtime } = startRuntime({
  resolver,
  loader,
  inspector,
  setUp,
  runner: {
    ...mockFunctions,
    ...following,
    onRestoreAll,
    noteLoadByApi: warnIfHiddenFromJest,
    onFileEnd: (callback) => jestGlobals().afterAll(callback),
  },
  system: nodeSystem,
});

const forNativeEsm: JestContract<Importer> = { jest: createJestObject };

export const realm = keepRealm({ api, runtime: { ...runtime, ...forNativeEsm } });
