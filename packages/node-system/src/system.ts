// The `System` role, filled by Node.
import { remember } from '@liveseam/protocol';
import type { System } from '@liveseam/runtime';
import { builtinId } from './ids';

// Taken now, before a test can spy on them.
const { getBuiltinModule, stderr } = process;
const nodeProcess = process;
const { builtinModules } = getBuiltinModule('node:module');

const families = new Map<string, object[]>();

function builtinsAt(specifier: string): object[] {
  const name = builtinId(specifier)?.slice('node:'.length);
  // These two are globals as well, and a spy on a global must be on the object itself.
  if (name === undefined || name === 'process' || name === 'console') return [];
  return remember(families, name, () => {
    const family = [name, ...builtinModules.filter((each) => each.startsWith(`${name}/`))];
    return family.map((each) => getBuiltinModule(`node:${each}`)!);
  });
}

export const nodeSystem: System = {
  builtinsAt,
  isNamespace: getBuiltinModule('node:util').types.isModuleNamespaceObject,
  flowStorage: () => new (getBuiltinModule('node:async_hooks').AsyncLocalStorage)(),
  env: (name) => nodeProcess.env[name],
  isEnvironment: (object) => object === globalThis.process?.env,
  warn: (message) => void stderr.write(`${message}\n`),
};
