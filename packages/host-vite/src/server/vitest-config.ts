// What we read from the user's config, and what we add to it: which modules Vitest must run through Vite, and which it
// must leave to Node.
import type { Plugin, UserConfig } from 'vite';
import type { Options } from '@liveseam/protocol';
import { ROUTED } from '../ids';

type Switches = { clearMocks?: boolean; isolate?: boolean };

type InlineProject = { test?: Switches & { name?: string | { label: string } } } | undefined;

type Config = UserConfig & {
  test?: Switches & {
    projects?: unknown[];
    server?: { deps?: { inline?: unknown; external?: RegExp[] } };
  };
};

/** All of the server's projects, or those with these names. */
type Asking = true | string[];

/** We note in the config what the user asked for. Once it is resolved, that looks the same as Vitest's default. */
export interface Noted {
  liveseamWasAskedToClear?: Asking;
  liveseamWasAskedToIsolate?: Asking;
}

/** The first is in the config of the whole run, and the second in that of the project which the builder makes. */
const ANGULARS_PLUGINS = ['angular:vitest-configuration', 'angular:test-in-memory-provider'];

/** Angular's test builder hands Vite finished bundles. Compiling those would accept mocks that can never apply. */
export const isAngularsBuilder = ({ plugins = [] }: UserConfig): boolean =>
  (plugins as unknown[]).flat(Infinity).some((each) => ANGULARS_PLUGINS.includes((each as Plugin)?.name));

const PACKAGE_NAME = /^(@[\w.-]+\/)?\w[\w.-]*/;

/** In Vitest 5 an inline project may share its parent's server. One without a name is known by its index. */
const askingFor = ({ test }: Config, option: keyof Switches): Asking =>
  test?.[option] === true ||
  (test?.projects ?? []).flatMap((project, index) => {
    const { name = String(index), [option]: isOn } = (project as InlineProject)?.test ?? {};
    return isOn ? [typeof name === 'string' ? name : name.label] : [];
  });

export function vitestConfig(given: Config, { include = [] }: Options): Config & Noted {
  // A package that `include` names must go through Vite to be compiled. Vitest takes each string in `inline` for a
  // package's name, so a pattern such as `src/**` adds "src", which matches no package and does no harm.
  const packages = [include].flat().flatMap((pattern): (string | RegExp)[] => {
    if (typeof pattern !== 'string') return pattern.source.includes('node_modules') ? [pattern] : [];
    return PACKAGE_NAME.exec(pattern.split('node_modules/').at(-1)!)?.slice(0, 1) ?? [];
  });
  const inline = given.test?.server?.deps?.inline === true ? undefined : [ROUTED, ...packages];
  return {
    liveseamWasAskedToClear: askingFor(given, 'clearMocks'),
    liveseamWasAskedToIsolate: askingFor(given, 'isolate'),
    optimizeDeps: { exclude: ['liveseam'] },
    test: { server: { deps: { inline, external: [/\.cjs$/] } } },
  };
}
