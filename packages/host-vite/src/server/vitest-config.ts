// Which modules Vitest must run through Vite, and which it must leave to Node.
import type { UserConfig } from 'vite';
import type { Options } from '@liveseam/protocol';
import { ROUTED } from '../ids';

type InlineProject = { test?: { name?: string | { label: string }; clearMocks?: boolean } } | undefined;

type Config = UserConfig & {
  test?: {
    clearMocks?: boolean;
    projects?: unknown[];
    server?: { deps?: { inline?: unknown; external?: RegExp[] } };
  };
};

/** Once the config is resolved, a `clearMocks: true` of the user's looks the same as Vitest 5's default. */
export interface Noted {
  /** For all of the server's projects, or for those with these names. */
  liveseamWasAskedToClear?: true | string[];
}

const PACKAGE_NAME = /^(@[\w.-]+\/)?\w[\w.-]*/;

/** In Vitest 5 an inline project may share its parent's server. One without a name is known by its index. */
const projectsAskingToClear = (given: Config): string[] =>
  (given.test?.projects ?? []).flatMap((project, index) => {
    const { name = String(index), clearMocks } = (project as InlineProject)?.test ?? {};
    return clearMocks ? [typeof name === 'string' ? name : name.label] : [];
  });

export function vitestConfig(given: Config, { include = [] }: Options): Config & Noted {
  // Vitest takes a string for a package's name, and a pattern that names none changes nothing.
  const packages = [include].flat().flatMap((pattern): (string | RegExp)[] => {
    if (typeof pattern !== 'string') return pattern.source.includes('node_modules') ? [pattern] : [];
    return PACKAGE_NAME.exec(pattern.split('node_modules/').at(-1)!)?.slice(0, 1) ?? [];
  });
  const inline = given.test?.server?.deps?.inline === true ? undefined : [ROUTED, ...packages];
  return {
    liveseamWasAskedToClear: given.test?.clearMocks === true || projectsAskingToClear(given),
    optimizeDeps: { exclude: ['liveseam'] },
    test: { server: { deps: { inline, external: [/\.cjs$/] } } },
  };
}
