// Paths resolve as Node resolves them, through the user's other loaders too.
import { resolveRequire } from '@liveseam/commonjs';
import { builtinId, exists, searchingDisk, urlOfId } from '@liveseam/node-system';
import { isFileId, isVirtualId, readStandInKey, remember, withQuery } from '@liveseam/protocol';
import { moduleIdOf, keyInStandInUrl, STAND_IN } from '@liveseam/routing';
import { type Origin, type Resolver, tryResolve } from '@liveseam/runtime';
import { checkHasHooks, connectedHooks } from './connection';

const importIds = new WeakMap<Origin, Map<string, string>>();
const importIdsByPlace = new Map<string, Map<string, string>>();

/**
 * The cache of resolved imports for a file. A running file has its own. Files that are only being read, in a walk of
 * the import graph, share one with the other files of their folder, until the current synchronous work ends.
 */
function importIdsOf(from: Origin): Map<string, string> {
  if (from.meta || from.require) return remember(importIds, from, () => new Map());
  if (importIdsByPlace.size === 0) void Promise.resolve().then(() => importIdsByPlace.clear());
  // The key is the file without its base name, since other tools' hooks resolve by folder and extension.
  return remember(importIdsByPlace, from.file.replace(/(?<=\/)[^/.]*(?=[^/]*$)/, ''), () => new Map());
}

function resolveImport(specifier: string, from: Origin): string {
  const hooks = connectedHooks();
  const url = hooks
    ? hooks.resolve(specifier, urlOfId(from.file), from.meta?.resolve)
    : from.meta?.resolve?.(specifier);
  if (url === undefined) return resolveRequire(specifier, from);
  const id = url.startsWith(STAND_IN) ? readStandInKey(keyInStandInUrl(url)).id : moduleIdOf(url);
  // import.meta.resolve gives a URL even for a file that is not there.
  if (isVirtualId(id) || (isFileId(id) && !exists(id))) throw new Error(`Cannot find module '${specifier}'`);
  return id;
}

/** `require` cannot resolve `./a.js?x`, but a CommonJS file may mock such a path for an `import()` of it. */
function resolveRequired(specifier: string, from: Origin): string {
  try {
    return resolveRequire(specifier, from);
  } catch (error) {
    const [, path, query] = /^(.[^?#]*)([?#].+)$/s.exec(specifier) ?? [];
    const file = path === undefined ? undefined : tryResolve(path, from, 'require');
    if (file === undefined || !isFileId(file)) throw error;
    // Escape the query as a URL would, so that this id equals the one that the import resolves to.
    return withQuery(file, new URL(query!, 'file:///').href.slice('file:///'.length));
  }
}

export const resolver: Resolver = {
  ...searchingDisk,

  resolve(specifier, from, kind) {
    if (kind === 'require') return resolveRequired(specifier, from);
    return (
      builtinId(specifier) ?? remember(importIdsOf(from), specifier, () => resolveImport(specifier, from))
    );
  },

  // With the hooks, each module imports itself to get its namespace.
  get pairsByUrl() {
    return connectedHooks() === undefined;
  },
  urlOf: (specifier, from) => (isFileId(specifier) ? urlOfId(specifier) : from.meta?.resolve?.(specifier)),

  checkVirtual({ kind }) {
    if (kind === 'import')
      checkHasHooks("An ES module can import a virtual mock only through Node's module hooks.");
  },
};
