// Which code reads or sets variables of the environment. Hoisting must keep the two in their order.
import type { NodePath, types as t } from '@babel/core';
import { CALL, type Origin, originOf } from '../read/origins';
import type { Use } from './units';

const LOADERS_OF_VARIABLES = /^(dotenv(-\w+)?|@dotenvx\/dotenvx)$/;

/** The way from `process` to a value, whether that is the global or the built-in module. */
function stepsFromProcess({ module, steps }: Origin = { module: '', steps: [] }): string[] | undefined {
  if (module === undefined) return steps[0] === 'process' ? steps.slice(1) : undefined;
  return /^(node:)?process$/.test(module) ? steps.filter((step) => step !== 'default') : undefined;
}

/**
 * Undefined unless the used name stands for `import.meta`, for `process` or for its `env`. Then the keys that lead to it
 * from the object that has the `env`.
 */
export function variablesReadBy({ name, path }: Use): string[] | undefined {
  if (name === 'import.meta' || path.isStatement()) return [];
  const steps = stepsFromProcess(originOf(path.node, path.scope));
  return steps?.length === 0 || steps?.join() === 'env' ? steps : undefined;
}

/** Unlike an import, a `require` runs after the statements above it, so its module may read what they have set. */
export const usesByLoading = (path: NodePath, loads: string[]): Use[] =>
  loads.some((specifier) => specifier.startsWith('.') && !specifier.endsWith('.json'))
    ? [{ name: 'process', path, depth: 0, later: false, how: 'inspected' }]
    : [];

/** A statement such as `dotenv.config()` or `process.loadEnvFile()`. */
export function loadsVariables({ node, scope }: NodePath): boolean {
  const value =
    (node as t.ExpressionStatement).expression ?? (node as t.VariableDeclaration).declarations?.[0]?.init;
  const origin = value && originOf(value, scope);
  if (!origin?.steps.includes(CALL)) return false;
  const isOfLoader = LOADERS_OF_VARIABLES.test(origin.module ?? '') && !origin.steps.includes('parse');
  return isOfLoader || stepsFromProcess(origin)?.[0] === 'loadEnvFile';
}
