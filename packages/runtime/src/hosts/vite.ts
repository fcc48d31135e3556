// Vitest, in Node and in a browser. All hoisted mocks are the root context's, since it runs one test file
// at a time in a realm.
import { type FileInfo, MARK, quote, type StartImport } from '@liveseam/protocol';
import { failure } from '../errors';
import { host, type Host, type Loaded, type Origin, tryResolve } from '../host';
import type { Importer } from '../importer';
import { type Context, everMocked, type Mock, mockFor, rootContext } from '../registry';
import { importStandIn } from '../stand-in';
import type { ViteFileInfo } from './vite-protocol';
import { planOrder, run, startRun } from './vite-routes';
import { ask, connection, explore, known, learn, send } from './vite-server';

interface WorkerState {
  filepath?: string;
  config?: { isolate?: boolean; browser?: { enabled?: boolean; isolate?: boolean } };
}

const workerState = (): WorkerState =>
  (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__ ?? {};

/** Without isolation, what a module does as it loads is kept for the test files after this one. */
function isIsolated({ config }: WorkerState): boolean {
  return config?.isolate !== false && !(config?.browser?.enabled && config.browser.isolate === false);
}

let testFile: string | undefined;

function place(info: FileInfo): { file: string; context: Context } {
  const { filepath = testFile } = workerState();
  if (testFile !== undefined && filepath !== testFile) {
    startRun();
    known.mockedByVitest.clear();
  }
  testFile = filepath;
  const { file, facts, instance } = info as ViteFileInfo;
  learn(facts);
  if (instance === undefined && !run.isRouted.has(file)) run.isRouted.set(file, false);
  return { file, context: run.contexts.get(instance!) ?? rootContext };
}

function resolve(specifier: string, { file }: Origin): string {
  const id = known.paths.get(file)?.get(specifier);
  if (id) return id;
  if (id === null) throw new Error(`Cannot find module '${specifier}'`);
  const problem = `Vite resolves paths as it compiles a file, and ${quote(specifier)} is not written in ${file}.`;
  throw failure('UNSUPPORTED', `${problem} Write the path as a string literal in the call.`);
}

async function importRouted(
  context: Context,
  id: string,
  importer: string | undefined | null,
  start?: StartImport,
): Promise<Loaded> {
  if (importer === null || !mockFor(id, context, importer)) await explore(id, context !== rootContext);
  if (context.fresh?.target === id && !known.outlines.get(id)) {
    const problem = `Vite does not compile ${id}, so a copy of it could not see any mock.`;
    throw failure('UNSUPPORTED', `${problem} If it is a package, name it in the plugin's "include" option.`);
  }
  const order = planOrder(context, id, importer);
  const isPlain = 'id' in order.load && !order.load.instance;
  return isPlain && start ? { exports: await start() } : await send(order);
}

async function importPath(importer: Importer, specifier: string, start?: StartImport): Promise<Loaded> {
  const { file, context } = importer;
  if (!known.paths.get(file)?.has(specifier))
    await ask({ explore: { specifier, from: file }, lazy: context !== rootContext });
  const id = tryResolve(specifier, importer, 'import') ?? host.virtualId(specifier, importer);
  const leadsNowhere = id.startsWith('virtual:') && !mockFor(id, context, file);
  return leadsNowhere && start ? { exports: await start() } : importRouted(context, id, file, start);
}

/** Stand-ins that were handed out before their factory had finished. */
const unfilled = new Map<() => void, Mock>();

export function serveStandIn(key: string, names: string[], fill: (values: unknown[]) => void): void {
  const { mock, id } = run.standIns.get(key)!;
  const serve = (): void => {
    const exports = importStandIn(mock, id, names);
    fill([...names, MARK].map((name) => exports[name]));
  };
  serve();
  if (!mock.exports) unfilled.set(serve, mock);
}

export const viteHost = {
  place,
  resolve,
  refresh(): void {
    for (const [serve, mock] of unfilled) if (mock.exports && unfilled.delete(serve)) serve();
  },
  importIn: (context, id, real) => importRouted(context, id, real ? null : undefined),
  beforeImport(importer, specifier, start) {
    const isUntouched =
      everMocked.size === 0 && importer.context === rootContext && isIsolated(workerState());
    if (specifier === 'liveseam' || (isUntouched && start)) return undefined;
    return importPath(importer, specifier, start);
  },
  explore: (id) => explore(id, true),
  exportsOf: (id) => known.exports.get(id),
  outlineOf: (id) => known.outlines.get(id) ?? undefined,
  manualMockOf: (id) => known.manualMocks.get(id),
  neighbours: (specifier) => known.neighbours.get(specifier) ?? [],
  onFileEnd: (callback) => connection.afterAll(callback),
} satisfies Partial<Host>;
