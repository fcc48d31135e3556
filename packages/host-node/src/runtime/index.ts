// Starts the runtime on Node itself. Without `liveseam/register` there are no module hooks, so only `require` is
// intercepted. A mocked ES module then still loads, and its importers get the mock through their lookups.
import { requireCopy, requireShared } from '@liveseam/commonjs';
import { hasHookFor } from '@liveseam/commonjs/internals';
import { idOfUrl, nodeSystem } from '@liveseam/node-system';
import { isFileId, keepRealm, quote } from '@liveseam/protocol';
import { contextInUrl, routeTestFile } from '@liveseam/routing';
import {
  copies,
  failure,
  instancesOf,
  mockFor,
  nodeOf,
  reachable,
  rootContext,
  routing,
  startRuntime,
} from '@liveseam/runtime';
import type { RuntimeServices } from '../messages';
import { connectedHooks, connectHooks } from './connection';
import { inspector } from './inspector';
import { loader } from './loader';
import { resolver } from './resolver';
import { runner } from './runner';
import { listenToRunners } from './runners';
import { cleanUpAfterDenosFile } from './runners/deno-test';
import { setUp } from './set-up';
import { openImported } from './test-files';

/**
 * For a `require` of an ES module, where no hook sees that module's imports. Throws if one of them is mocked. Otherwise
 * gives the modules that can be required first, one by one, so that each is compiled.
 */
function planRequire(id: string): string[] {
  const below = reachable(id, rootContext);
  const mocked = [...below].find((each) => mockFor(each, rootContext));
  if (mocked !== undefined) {
    const [runtime, otherwise] = process.versions.deno
      ? ['Deno', '']
      : [`Node ${process.version}`, ', or use Node 22.15+ or 23.5+'];
    const problem = `${id} is an ES module that imports the mocked ${quote(mocked)}, and ${runtime} has no hooks below a require() of one.`;
    throw failure('UNSUPPORTED', `${problem} Load it with import()${otherwise}.`);
  }
  // Requiring the modules of an import cycle one by one would change the order in which they run.
  const imports = nodeOf(id, rootContext).edges.filter((edge) => edge.eager && edge.kind === 'import');
  const hasCycle = [id, ...below].some((each) => reachable(each, rootContext).has(each));
  return hasCycle ? [] : imports.map((edge) => edge.id).filter(isFileId);
}

/** What the hooks, and the modules that they generate, ask of the runtime. */
const services: RuntimeServices = {
  isConnected: () => connectedHooks() !== undefined,
  connect: connectHooks,
  planRequire,
  hasRequireHook: (url) => hasHookFor(/\.\w+$/.exec(idOfUrl(url))![0]),

  openEntry: (url, importerUrl) => routeTestFile(url, openImported(url, importerUrl)),

  openLinkedEntry(url, importerUrl) {
    const context = openImported(url, importerUrl);
    if (!context || (!routeTestFile(url, context) && instancesOf(context).copies.size === 0)) return;
    const problem = `${idOfUrl(url)} imports a helper that mocks. Beside another tool's load hook from module.registerHooks, Node ${process.version} cannot keep those mocks from the other test files.`;
    const remedy = 'Give each file its own process, or use Node 22.22.3+ or 24.11.1+.';
    throw failure('UNSUPPORTED', `${problem} ${remedy}`);
  },

  serveStandIn: routing.serveStandIn,

  requireAt(url) {
    const owner = routing.contextWith(contextInUrl(url));
    return owner === rootContext ? requireShared(idOfUrl(url)) : requireCopy(owner, idOfUrl(url));
  },
};

const { api, runtime } = startRuntime({
  copies,
  resolver,
  loader,
  inspector,
  runner,
  setUp,
  system: nodeSystem,
});
listenToRunners();
cleanUpAfterDenosFile();

export const realm = keepRealm({ api, runtime, services });
