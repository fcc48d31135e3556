// Which modules Vitest must run through Vite, and which it must leave to Node.
import type { UserConfig } from 'vite';
import type { Options } from '@liveseam/protocol';
import { ROUTED } from '../ids';

type Config = UserConfig & {
  test?: { clearMocks?: boolean; server?: { deps?: { inline?: unknown; external?: RegExp[] } } };
};

/** Once the config is resolved, a `clearMocks: true` of the user's looks the same as Vitest 5's default. */
export interface Noted {
  liveseamWasAskedToClear?: boolean;
}

const PACKAGE_NAME = /^(@[\w.-]+\/)?\w[\w.-]*/;

export function vitestConfig(given: Config, { include = [] }: Options): Config & Noted {
  // Vitest takes a string for a package's name, and a pattern that names none changes nothing.
  const packages = [include].flat().flatMap((pattern): (string | RegExp)[] => {
    if (typeof pattern !== 'string') return pattern.source.includes('node_modules') ? [pattern] : [];
    return PACKAGE_NAME.exec(pattern.split('node_modules/').at(-1)!)?.slice(0, 1) ?? [];
  });
  const inline = given.test?.server?.deps?.inline === true ? undefined : [ROUTED, ...packages];
  return {
    liveseamWasAskedToClear: given.test?.clearMocks === true,
    optimizeDeps: { exclude: ['liveseam'] },
    test: { server: { deps: { inline, external: [/\.cjs$/] } } },
  };
}
