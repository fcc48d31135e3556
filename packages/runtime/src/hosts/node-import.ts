// Node's ES module loader: the runtime's side of `liveseam/register`.
import { MARK, quote, remember } from '@liveseam/protocol';
import { failure } from '../errors';
import { nodeOf, planCopies, reachable } from '../graph';
import { host, type Loaded } from '../host';
import { type Context, createTestContext, type Mock, mockFor, ownerOf, rootContext } from '../registry';
import { importStandIn, standInExports } from '../stand-in';
import { idOfUrl, isAbsolute, urlOfId } from './files';
import { Module, requireCopy } from './node-require';
import { mockAt, publishedContext, sendRoutes, standInFor } from './node-routes';
import { boxSpecifier, contextInUrl, copyUrl, type Loader, type LoaderServices } from './routes';

export let loader: Loader | undefined;

const testFiles = new Map<string, Context>();
let lastBox = 0;
/** Stand-ins that were handed out before their factory had finished. */
const unfilled = new Map<Mock, () => void>();

export function publish(context: Context, owner?: string): void {
  if (loader) sendRoutes(loader, context, owner);
}

export function fillStandIns(): void {
  for (const [mock, fill] of unfilled) if (mock.exports && unfilled.delete(mock)) fill();
}

/** A file that has its process to itself needs no copies, and its mocks may reach into packages. */
export function ownsProcess(file: string): boolean {
  const entry = process.execArgv.includes('--test') ? undefined : process.argv[1];
  if (entry === undefined) return false;
  // AVA starts a worker of its own for each file.
  if (/[/\\]ava[/\\]lib[/\\]worker[/\\]/.test(entry)) return true;
  try {
    return Module._resolveFilename(idOfUrl(entry)) === file;
  } catch {
    return false;
  }
}

/** The context of the module at this URL. A test file gets one of its own. */
export function contextAt(url: string, isTest: boolean): Context {
  const inherited = publishedContext(contextInUrl(url) ?? 0);
  if (!isTest || inherited.fresh) return inherited;
  return remember(testFiles, url, () =>
    ownsProcess(idOfUrl(url)) ? rootContext : createTestContext(idOfUrl(url)),
  );
}

export function urlIn(context: Context, id: string, real: boolean): string {
  const mock = real ? undefined : mockFor(id, context);
  if (!mock) planCopies(context, id);
  publish(context);
  if (mock) return standInFor(mock, id);
  const owner = ownerOf(context, id);
  return owner === rootContext || !isAbsolute(id) ? urlOfId(id) : copyUrl(urlOfId(id), owner.serial);
}

/** A module whose one export, `exports`, is the namespace. The hooks leave its import unrouted. */
export const importBoxed = (url: string): Promise<Loaded> => import(boxSpecifier(url)) as Promise<Loaded>;

export function requireBoxed(url: string): unknown {
  const box = new Module(url);
  const source = `export { exports } from ${JSON.stringify(boxSpecifier(url))};`;
  box._compile(source, `${__filename}.${++lastBox}.mjs`, 'module');
  return (box.exports as Loaded).exports;
}

function planRequire(id: string): string[] {
  const below = reachable(id, rootContext);
  const mocked = [...below].find((each) => mockFor(each, rootContext));
  if (mocked !== undefined) {
    const problem = `${id} is an ES module that imports the mocked ${quote(mocked)}, and Node 20 has no hooks below a require() of one.`;
    throw failure('UNSUPPORTED', `${problem} Load it with import(), or use Node 22.15 or later.`);
  }
  // Loading the members of a cycle one by one would change their order.
  const imports = nodeOf(id, rootContext).edges.filter((edge) => edge.eager && edge.kind === 'import');
  const hasCycle = [id, ...below].some((each) => reachable(each, rootContext).has(each));
  return hasCycle ? [] : imports.map((edge) => edge.id).filter((each) => isAbsolute(each));
}

export const loaderServices: LoaderServices = {
  isConnected: () => loader !== undefined,
  connect(given) {
    loader = given;
    // Now modules can import themselves.
    host.urlOf = undefined;
  },
  openTestFile(url) {
    const context = contextAt(url, true);
    if (context === rootContext || context.fresh) return;
    // Its imports are static, but a helper among them may mock.
    planCopies(context, idOfUrl(url));
    publish(context, url);
  },

  serveStandIn(url, names, fill) {
    const [mock, id] = mockAt(url);
    const serve = (): void => {
      const exports = mock ? importStandIn(mock, id, names) : standInExports(names, undefined, { id });
      fill([...names, MARK].map((name) => exports[name]));
    };
    serve();
    if (mock && !mock.exports) unfilled.set(mock, serve);
  },
  requireAt(url) {
    const owner = contextAt(url, false);
    return owner === rootContext ? host.requireReal(idOfUrl(url)) : requireCopy(owner, idOfUrl(url));
  },
  planRequire,
};
