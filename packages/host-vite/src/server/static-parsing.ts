// For `vitest list`, `preParse` and editors, Vitest finds a file's tests by reading Vite's output for it, and goes by
// the names in calls such as `test(title)`. A lookup hides those names. So the parser is given the output that the
// file would have without Liveseam. Vite never caches that output, so a run at the same time is not affected.
import { AsyncLocalStorage } from 'node:async_hooks';
import { readFile } from 'node:fs/promises';
import type { DevEnvironment, TransformResult, ViteDevServer } from 'vite';

type Transform = (id: string, environment: DevEnvironment) => Promise<TransformResult | null>;

interface Project {
  vite: ViteDevServer;
  /** Private. From Vitest 5 on, the parser asks this, and no longer the environment. */
  _transformService?: { transform: Transform };
}

interface Specification {
  moduleId: string;
  project: Project;
}

/** The methods of Vitest 4 and 5 that parse. Each takes one specification, or a list of them. */
const PARSING_METHODS = [
  'experimental_parseSpecification',
  'experimental_parseSpecifications',
  'parseSpecifications',
  'preParseSpecifications',
];

const filesToParse = new AsyncLocalStorage<Set<string>>();
const steered = new WeakSet<object>();

/** Vitest reads the names of tests from the files of `--typecheck` too. Its list of those files is private. */
export const isTypeChecked = (project: object, id: string): boolean =>
  (project as { typecheckFilesList?: string[] | null }).typecheckFilesList?.includes(id) ?? false;

export const isBeingParsed = (id: string): boolean => filesToParse.getStore()?.has(id) ?? false;

/** Transforms a file past Vite's cache. pipeline.ts leaves our plugin out for a file that is being parsed. */
async function transformForParser(
  id: string,
  environment: DevEnvironment,
  server: ViteDevServer,
): ReturnType<Transform> {
  const loaded = (await environment.pluginContainer.load(id)) ?? (await readFile(id, 'utf8'));
  const source = typeof loaded === 'string' ? loaded : loaded.code;
  const { code, map } = await environment.pluginContainer.transform(source, id);
  return server.ssrTransform(code, map, id, source);
}

function steerProject({ vite, _transformService: service }: Project): void {
  if (service && !steered.has(service)) {
    const transform = service.transform.bind(service);
    service.transform = (id, environment) =>
      isBeingParsed(id) ? transformForParser(id, environment, vite) : transform(id, environment);
    steered.add(service);
  }
  for (const environment of service ? [] : Object.values(vite.environments)) {
    if (steered.has(environment)) continue;
    const request = environment.transformRequest.bind(environment);
    environment.transformRequest = (id, ...rest) =>
      isBeingParsed(id) ? transformForParser(id, environment, vite) : request(id, ...rest);
    steered.add(environment);
  }
}

/** Wraps Vitest's methods for parsing, so that `isBeingParsed` holds for their files within their async flow. */
export function steerParser(vitest: object): void {
  if (steered.has(vitest)) return;
  steered.add(vitest);
  for (const name of PARSING_METHODS.filter((each) => each in vitest)) {
    const parse = (Reflect.get(vitest, name) as (...args: unknown[]) => unknown).bind(vitest);
    Reflect.set(vitest, name, (given: Specification | Specification[], ...rest: unknown[]) => {
      const specifications = [given].flat();
      for (const { project } of specifications) steerProject(project);
      return filesToParse.run(new Set(specifications.map(({ moduleId }) => moduleId)), parse, given, ...rest);
    });
  }
}
