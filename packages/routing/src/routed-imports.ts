// Prepares the routes before an import starts, so that the hooks need ask nothing while it loads.
import { pathOf, urlOfId } from '@liveseam/node-system';
import { isFileId, type ModuleServices } from '@liveseam/protocol';
import {
  type Caller,
  type Context,
  entryFor,
  exportNames,
  fillStandIn,
  type Loaded,
  mockFor,
  nodeOf,
  ownerOf,
  planCopies,
  rootContext,
  tryResolve,
} from '@liveseam/runtime';
import { mockAt, publishRoutes, standInUrlOf } from './publish-routes';
import { boxSpecifier, contextInUrl, copyUrl, moduleIdOf, readStandInUrl } from './routes';

/** The URL of what the context gets for this id. The hooks are told all that they need to load it. */
export function urlIn(context: Context, id: string, real: boolean): string {
  const mock = real ? undefined : mockFor(id, context);
  if (!mock) planCopies(context, id);
  publishRoutes(context);
  if (mock) return standInUrlOf(mock, id);
  const owner = ownerOf(context, id);
  return owner === rootContext || !isFileId(id) ? urlOfId(id) : copyUrl(urlOfId(id), owner.serial);
}

const importBoxed = (url: string): Promise<Loaded> => import(boxSpecifier(url)) as Promise<Loaded>;

export async function importRouted(context: Context, id: string, real: boolean): Promise<Loaded> {
  const url = urlIn(context, id, real);
  // A copy's URL is never routed again, so it needs a box only to hide an export named `then`.
  const isPlainCopy =
    contextInUrl(url) !== undefined &&
    !pathOf(id).endsWith('.json') &&
    !exportNames(id)?.names.includes('then');
  return isPlainCopy ? { exports: await import(url) } : importBoxed(url);
}

/** Before an `import()` of compiled code. Loads the module itself where the hooks could not route it. */
export function routeImport(from: Caller, specifier: string): Promise<Loaded> | undefined {
  const { context } = from;
  const id = context === rootContext ? undefined : tryResolve(specifier, from, 'import');
  const isMocked = id !== undefined && (entryFor(id, context, from.file)?.recipe.kind ?? 'real') !== 'real';
  if (id !== undefined && !isMocked) planCopies(context, id);
  publishRoutes(context, from.isTestFile() && context !== rootContext ? from.meta?.url : undefined);
  // The hooks cannot tell the context of a CommonJS module from its URL.
  return id !== undefined && !from.meta ? importBoxed(urlIn(context, id, !isMocked)) : undefined;
}

/** Before the imports of a test file that shares its process resolve. False if they are not static. */
export function routeTestFile(context: Context, url: string): boolean {
  // A file with hoisted mocks loads its imports itself, and tells the runtime of each.
  if (nodeOf(moduleIdOf(url), context).mocks.length > 0) return false;
  // A helper among them may mock.
  planCopies(context, moduleIdOf(url));
  publishRoutes(context, url);
  return true;
}

export const serveStandIn: ModuleServices['serveStandIn'] = (url, names, fill) =>
  fillStandIn(mockAt(url), readStandInUrl(url).id, names, fill);
