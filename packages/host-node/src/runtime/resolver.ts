// Paths resolve as Node resolves them, through the user's other loaders too.
import { resolveRequire } from '@liveseam/commonjs';
import { builtinId, exists, idOfUrl, manualMockOf, neighbours, urlOfId } from '@liveseam/node-system';
import { isFileId, isVirtualId, remember } from '@liveseam/protocol';
import type { Origin, Resolver } from '@liveseam/runtime';
import { readStandInUrl, STAND_IN } from '../routes';
import { checkHasHooks, connectedHooks } from './connection';

const importIds = new WeakMap<Origin, Map<string, string>>();
const importIdsByPlace = new Map<string, Map<string, string>>();

/** A walk of the graph meets neighbours that import the same paths. They share answers until it ends. */
function importIdsOf(from: Origin): Map<string, string> {
  if (from.meta || from.require) return remember(importIds, from, () => new Map());
  if (importIdsByPlace.size === 0) void Promise.resolve().then(() => importIdsByPlace.clear());
  // Other loaders go by the importer's folder and extension.
  return remember(importIdsByPlace, from.file.replace(/(?<=\/)[^/.]*(?=[^/]*$)/, ''), () => new Map());
}

function resolveImport(specifier: string, from: Origin): string {
  const hooks = connectedHooks();
  const url = hooks
    ? hooks.resolve(specifier, urlOfId(from.file), from.meta?.resolve)
    : from.meta?.resolve?.(specifier);
  if (url === undefined) return resolveRequire(specifier, from);
  const id = url.startsWith(STAND_IN) ? readStandInUrl(url).id : idOfUrl(url);
  // import.meta.resolve gives a URL even for a file that is not there.
  if (isVirtualId(id) || (isFileId(id) && !exists(id))) throw new Error(`Cannot find module '${specifier}'`);
  return id;
}

export const resolver: Resolver = {
  identifies: { by: 'path' },
  manualMockOf,
  neighbours,

  resolve(specifier, from, kind) {
    if (kind === 'require') return resolveRequire(specifier, from);
    return (
      builtinId(specifier) ?? remember(importIdsOf(from), specifier, () => resolveImport(specifier, from))
    );
  },

  // With the hooks, modules import themselves.
  get pairsByUrl() {
    return connectedHooks() === undefined;
  },
  urlOf: (specifier, from) => (isFileId(specifier) ? urlOfId(specifier) : from.meta?.resolve?.(specifier)),

  checkVirtual({ kind }) {
    if (kind === 'import')
      checkHasHooks("An ES module can import a virtual mock only through Node's module hooks.");
  },
};
