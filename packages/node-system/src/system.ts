// The `System` role, filled by Node.
import type { System } from '@liveseam/runtime';
import { builtinsAt, showToPackages } from './builtins';
import { failIfStalled } from './stalls';
import { warn } from './warn';

// Taken now, before a test can spy on them.
const { getBuiltinModule } = process;
const nodeProcess = process;
const bun = process.versions.bun && (globalThis as { Bun?: object }).Bun;

export const nodeSystem: System = {
  builtinsAt,
  showToPackages,
  isNamespace: getBuiltinModule('node:util').types.isModuleNamespaceObject,
  isImportedAsItIs: (value) => value === bun && bun !== undefined,
  flowStorage() {
    const { AsyncLocalStorage } = getBuiltinModule('node:async_hooks');
    return Object.assign(new AsyncLocalStorage<never>(), { capture: AsyncLocalStorage.snapshot });
  },
  env: (name) => nodeProcess.env[name],
  isEnvironment: (object) => object === globalThis.process?.env,
  warn,
  failIfStalled,
};
