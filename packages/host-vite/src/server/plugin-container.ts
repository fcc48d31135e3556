// Vite sends every id through every plugin, in one order, and has no public way to change that. This is the one
// file that reaches into its plugin container, or knows the names of Vite's and Vitest's own plugins.
import type { DevEnvironment, Plugin } from 'vite';
import { codedError } from '@liveseam/protocol';

type Container = DevEnvironment['pluginContainer'];
type Resolve = Container['resolveId'];

interface Steering {
  /** Replaces the container's `resolveId`. `ask` is the original, which asks the plugins. */
  resolveId(ask: Resolve, ...question: Parameters<Resolve>): ReturnType<Resolve>;
  /** The plugins that may load a module. `all` are those that Vite would ask, in its order. */
  loaders(id: string, all: Plugin[]): Plugin[];
  /** The plugins that transform a module, in their order. */
  transformers(id: string, all: Plugin[]): Plugin[];
}

const IMPORT_ANALYSIS = 'vite:import-analysis';
const MOCK_HOISTING = 'vitest:mocks';
const COVERAGE = 'vitest:coverage-transform';

export const isVitests = ({ name }: Plugin): boolean => name.startsWith('vitest:');

export const analysesImports = ({ name }: Plugin): boolean => name === IMPORT_ANALYSIS;

/** Vitest turns the imports of a file that calls `vi.mock` into `import()`, and Vite turns paths into URLs. */
export const rewritesImports = ({ name }: Plugin): boolean =>
  name === MOCK_HOISTING || name === IMPORT_ANALYSIS;

function unsupported(problem: string): Error {
  const remedy = 'Update Liveseam, or go back to an earlier version of Vite and Vitest.';
  return codedError('UNSUPPORTED', `Liveseam cannot work with this Vite, since ${problem}. ${remedy}`);
}

function check({ pluginContainer: container, plugins }: DevEnvironment): void {
  for (const method of ['getSortedPlugins', 'resolveId', 'load', 'transform'] as const)
    if (typeof container[method] !== 'function') throw unsupported(`its plugin container has no ${method}()`);
  if (!plugins.some(({ name }) => name === IMPORT_ANALYSIS))
    throw unsupported(`it has no plugin named ${IMPORT_ANALYSIS}`);
  // A server that a test starts from the project's config has none of Vitest's plugins.
  if (plugins.some(isVitests) && !plugins.some(({ name }) => name === MOCK_HOISTING))
    throw unsupported(`Vitest has given it no plugin named ${MOCK_HOISTING}`);
}

/**
 * Runs a method of the container with another list of plugins for one hook. The method gets an object that inherits
 * from the container, so other calls, even at the same time, still see the full list.
 */
async function withPlugins<Result>(
  container: Container,
  hook: 'load' | 'transform',
  plugins: Plugin[],
  run: (narrowed: Container) => Promise<Result>,
): Promise<Result> {
  let wasAsked = false;
  function getSortedPlugins(name: keyof Plugin): Plugin[] {
    if (name !== hook) return container.getSortedPlugins(name);
    wasAsked = true;
    return plugins;
  }
  const result = await run(Object.create(container, { getSortedPlugins: { value: getSortedPlugins } }));
  if (!wasAsked) throw unsupported(`its ${hook}() does not take its plugins from getSortedPlugins()`);
  return result;
}

/** Runs Vitest's plugin for coverage, and no other. */
export function transformForCoverage(
  { pluginContainer: container, plugins }: DevEnvironment,
  code: string,
  id: string,
): ReturnType<Container['transform']> {
  const { transform } = Object.getPrototypeOf(container) as Container;
  const chosen = plugins.filter(({ name }) => name === COVERAGE);
  return withPlugins(container, 'transform', chosen, (narrowed) => transform.call(narrowed, code, id));
}

export function steerPlugins(environment: DevEnvironment, steering: Steering): void {
  check(environment);
  const container = environment.pluginContainer;
  const { load, transform } = container;
  const ask = container.resolveId.bind(container);

  container.resolveId = (...question) => steering.resolveId(ask, ...question);
  container.load = ((id: string, ...rest: []) => {
    const plugins = steering.loaders(id, container.getSortedPlugins('load'));
    return withPlugins(container, 'load', plugins, (narrowed) => load.call(narrowed, id, ...rest));
  }) as Container['load'];
  container.transform = (code, id, ...rest) => {
    const plugins = steering.transformers(id, container.getSortedPlugins('transform'));
    return withPlugins(container, 'transform', plugins, (narrowed) =>
      transform.call(narrowed, code, id, ...rest),
    );
  };
}
