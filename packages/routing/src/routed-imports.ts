// The runtime's side of routing. It sends the routes to the module hooks before an import starts, so that the hooks
// need not call back while modules load.
import { pathOf, urlOfId } from '@liveseam/node-system';
import { type Dependency, isFileId } from '@liveseam/protocol';
import {
  type Caller,
  type Context,
  exportNames,
  host,
  type Loaded,
  nodeOf,
  reachable,
  rootContext,
  routing,
  tryResolve,
} from '@liveseam/runtime';
import type { RouteUpdate } from './router';
import { boxSpecifier, contextInUrl, copyUrl, moduleIdOf, STAND_IN } from './urls';

let sendToHooks: ((routes: RouteUpdate) => void) | undefined;
const contextsOfTestFiles = new Map<string, Context>();
/** A module with a URL is never unloaded, and may import a mock of its context at any time, even if uncompiled. */
const contextsOfModules = new Set<Context>();

/** Until this is called there are no hooks, and nothing is sent. */
export const sendRoutesTo = (send: (routes: RouteUpdate) => void): void => void (sendToHooks = send);

export function publishRoutes(context: Context = rootContext, more?: Omit<RouteUpdate, 'changes'>): void {
  const changes = sendToHooks ? routing.routesFor(context) : [];
  if (changes.length > 0 || more) sendToHooks?.({ changes, ...more });
}

/** Notes that the module at this URL is a test file that shares its process, and runs in this context. */
export function placeTestFile(url: string, context: Context): void {
  contextsOfTestFiles.set(url, context);
  contextsOfModules.add(context);
  publishRoutes(context, { testFile: [url, context.serial] });
}

export const isPlaced = (url: string): boolean => contextsOfTestFiles.has(url);

/** The context of the module at this URL. */
export const contextAt = (url: string): Context =>
  contextsOfTestFiles.get(url) ?? routing.contextWith(contextInUrl(url));

/**
 * The URL that an import of `id` leads to in this context. It also sends the hooks the routes that they need to load
 * that URL. An `importer` of null asks for the real module, even if it is mocked.
 */
export function urlIn(context: Context, id: string, importer?: string | null): string {
  const to = routing.destinationOf(context, id, importer);
  if ('standIn' in to || to.copyIn !== undefined) contextsOfModules.add(context);
  // The hooks keep routes for good, and need none for a context whose modules are all CommonJS.
  publishRoutes(contextsOfModules.has(context) ? context : rootContext, 'standIn' in to ? to : undefined);
  if ('standIn' in to) return STAND_IN + to.standIn.key;
  return to.copyIn === undefined || !isFileId(id) ? urlOfId(id) : copyUrl(urlOfId(id), to.copyIn);
}

const importBoxed = (url: string): Promise<Loaded> => import(boxSpecifier(url)) as Promise<Loaded>;

export async function importRouted(context: Context, id: string, real: boolean): Promise<Loaded> {
  const url = urlIn(context, id, real ? null : undefined);
  // The hooks never reroute a copy's URL, so it can be imported directly. A box is still needed for JSON, which takes
  // an import attribute, and for an export named `then`, which `import()` would call.
  const isPlainCopy =
    contextInUrl(url) !== undefined &&
    !pathOf(id).endsWith('.json') &&
    !exportNames(id)?.names.includes('then');
  return isPlainCopy ? { exports: await import(url) } : importBoxed(url);
}

/** Called before an `import()` in compiled code. It loads the module itself if the hooks could not route it. */
export function routeImport(from: Caller, specifier: string): Promise<Loaded> | undefined {
  const context = routing.contextForLoads(from.context);
  const id = context === rootContext ? undefined : tryResolve(specifier, from, 'import');
  if (id === undefined) return void publishRoutes(context);
  const url = urlIn(context, id, from.file);
  // The hooks find the context from the importer's URL. That fails for a CommonJS importer, whose URL has no context in
  // it, and for a shared module that loads a copy for the running test file.
  const isLost = from.meta ? context !== from.context && contextInUrl(url) !== undefined : true;
  return isLost ? importBoxed(url) : undefined;
}

/**
 * Whether this module has hoisted mocks, or imports a helper that has. Reading the whole graph would slow every test
 * file down, so the search goes only `depth` levels further. Files that export nothing do not count as a level.
 */
function leadsToHelper(
  id: string | undefined,
  context: Context,
  depth: number,
  seen = new Set<string>(),
): boolean {
  if (id === undefined || seen.has(id)) return false;
  seen.add(id);
  const outline = host().inspector.outlineOf(id, false);
  if (!outline || outline.hoisted.length > 0) return !!outline && nodeOf(id, context).mocks.length > 0;
  const left = outline.exportsAnything ? depth - 1 : depth;
  return (
    left >= 0 &&
    nodeOf(id, context).edges.some((edge) => edge.eager && leadsToHelper(edge.id, context, left, seen))
  );
}

/**
 * Called before the static imports of a test file resolve. `context` is set if the file shares its process.
 * Returns true if the file must be compiled so that its imports load one by one: native ESM links them all before any
 * runs, so a helper's mock would come too late to keep the real module from running.
 */
export function routeTestFile(url: string, context: Context | undefined): boolean {
  const file = moduleIdOf(url);
  const outline = host().inspector.outlineOf(file, false);
  // A file with hoisted mocks loads its imports one by one already, and tells the runtime of each.
  if (outline?.hoisted.length) return false;
  const imports = (outline?.dependencies ?? []).filter(
    ({ eager, kind, specifier }) => eager && kind === 'import' && !specifier.startsWith('node:'),
  );
  const where = context ?? rootContext;
  const isHelper = ({ specifier }: Dependency): boolean =>
    leadsToHelper(tryResolve(specifier, { file }, 'import'), where, 1);
  // An import that leads back to the file would wait for it for ever.
  const importsHelper = imports.slice(0, -1).some(isHelper) && !reachable(file, where).has(file);
  if (context && !importsHelper) urlIn(context, file, null);
  return importsHelper;
}
