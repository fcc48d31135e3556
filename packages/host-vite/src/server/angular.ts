// Angular's test builder hands Vite finished bundles. Compiling those would accept mocks that can never apply.
import type { Plugin, UserConfig } from 'vite';

/** The first is in the config of the whole run, and the second in that of the project which it makes. */
const BUILDERS_PLUGINS = ['angular:vitest-configuration', 'angular:test-in-memory-provider'];

export const isAngularsBuilder = ({ plugins = [] }: UserConfig): boolean =>
  (plugins as unknown[])
    .flat(Infinity)
    .some((plugin) => BUILDERS_PLUGINS.includes((plugin as Plugin | null)?.name ?? ''));
