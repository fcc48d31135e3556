// The `System` role, filled by Node.
import type { System } from '@liveseam/runtime';
import { builtinsAt, showToPackages } from './builtins';
import { warn } from './warn';

// Taken now, before a test can spy on them.
const { getBuiltinModule } = process;
const nodeProcess = process;

export const nodeSystem: System = {
  builtinsAt,
  showToPackages,
  isNamespace: getBuiltinModule('node:util').types.isModuleNamespaceObject,
  flowStorage() {
    const { AsyncLocalStorage } = getBuiltinModule('node:async_hooks');
    return Object.assign(new AsyncLocalStorage<never>(), { capture: AsyncLocalStorage.snapshot });
  },
  env: (name) => nodeProcess.env[name],
  isEnvironment: (object) => object === globalThis.process?.env,
  warn,
};
