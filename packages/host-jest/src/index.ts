import type * as NodeModule from 'node:module';
import { type Compiler, createFileInspector, nodeSystem } from '@liveseam/node-system';
import { type JestContract, keepRealm } from '@liveseam/protocol';
import { type Importer, type Runner, startRuntime } from '@liveseam/runtime';
import { jest, jestGlobals } from './globals';
import { createJestObject } from './jest-object';
import { loader } from './loader';
import { resolver } from './resolver';

function loadCompiler(): Compiler {
  // Jest's Module extends the real one. Outside the sandbox, the compiler and its thread serve all test files.
  const sandboxed = process.getBuiltinModule('node:module');
  const { createRequire = sandboxed.createRequire } = Object.getPrototypeOf(sandboxed) as Partial<
    typeof NodeModule
  >;
  return createRequire(__filename)('./liveseam-compiler.js') as Compiler;
}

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
  inspector: createFileInspector(loadCompiler),
  runner: {
    fn: jest.fn as Runner['fn'],
    onRestoreAll,
    onFileEnd: (callback) => jestGlobals().afterAll(callback),
  },
  system: nodeSystem,
});

const forNativeEsm: JestContract<Importer> = { jest: createJestObject };

export const realm = keepRealm({ api, runtime: { ...runtime, ...forNativeEsm } });
