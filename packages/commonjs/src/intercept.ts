// Wraps Node's `require`, so that mocks and copies also reach the files that were not compiled, such as packages.
import type NodeModule from 'node:module';
import { builtinId, idOfFile, pathOf } from '@liveseam/node-system';
import { attempt, isFileId, isPackage, virtualId } from '@liveseam/protocol';
import {
  type Context,
  instancesOf,
  type Loader,
  type Origin,
  planCopies,
  requireUncompiled,
  rootContext,
  routing,
  testFiles,
  wasAnythingMocked,
} from '@liveseam/runtime';
import { contextOfModule } from './copies';
import { keepLoaderAsItIs, loadedModules, resolveFilename, wrapLoad } from './internals';

const { createRequire } = process.getBuiltinModule('node:module');
export const OWN_FOLDER = `${idOfFile(__dirname)}/`;

const REMOVE_RUNTIME = Symbol.for('liveseam.removeRuntime');

/** In its `vmThreads` pool, Vitest requires the built-ins for all code, its own and that of the next test file too. */
const VITESTS_OWN = /[/\\]node_modules[/\\]vitest[/\\]/;

let runnersModules: Set<NodeModule> | undefined;
let isIntercepting = false;

/** Whatever was loaded before the first compiled file belongs to the runner, and gets no mocks. */
export function noteRunnersModules(): void {
  runnersModules ??= new Set(loadedModules());
}

/**
 * Requires the real, shared module. A `require` in Liveseam's own files is never intercepted. It is a new one each
 * time, since each keeps all that it has loaded, even after a watcher has taken that from the cache.
 */
export const requireShared = (id: string): unknown => createRequire(__filename)(pathOf(id));

export const resolveRequire = (specifier: string, from: Origin): string =>
  builtinId(specifier) ?? idOfFile((from.require ?? createRequire(pathOf(from.file))).resolve(specifier));

/** False for a package that only the runner has loaded, directly or through other packages. */
function isUsers(importer: NodeModule): boolean {
  for (let each = importer; ; each = each.parent) {
    if (!isPackage(idOfFile(each.filename ?? ''))) return true;
    if (!each.parent) return !runnersModules?.has(each) && !VITESTS_OWN.test(each.filename);
  }
}

function idFor(request: string, parent: NodeModule): string {
  const id = attempt(() => builtinId(request) ?? idOfFile(resolveFilename(request, parent)));
  return id ?? virtualId(request, idOfFile(parent.filename));
}

/**
 * The ids of this module and of its parents, for as long as they are still loading. Any of them may keep a reference to
 * what is required now, and so to a test file's mock.
 */
function loadingChain(module: NodeModule | null | undefined): string[] {
  const id = idOfFile(module?.filename ?? '');
  // Bun sets `loaded` before a module has run, so there we assume that a package is still loading.
  const isLoading = id !== '' && (process.versions.bun ? isPackage(id) : !module!.loaded);
  return isLoading ? [id, ...loadingChain(module!.parent)] : [];
}

/**
 * Some runners give each test file a new realm, and so a new runtime, in one process. Node's loader and its built-ins
 * are shared, so this removes the previous runtime's patches and wrappers from them. Call it before wrapping anything.
 * `tools` are further shared objects whose properties are to be put back in the same way.
 */
export function replaceEarlierRuntime(tools: object[] = []): void {
  const shared = process.getBuiltinModule('node:module') as { [REMOVE_RUNTIME]?: () => void };
  shared[REMOVE_RUNTIME]?.();
  const restoreLoader = keepLoaderAsItIs();
  const originals = tools.map((each) => Object.getOwnPropertyDescriptors(each));
  function remove(): void {
    testFiles.endRun();
    restoreLoader();
    tools.forEach((each, index) => Object.defineProperties(each, originals[index]!));
  }
  Object.defineProperty(shared, REMOVE_RUNTIME, { value: remove, configurable: true });
}

/** Tells which context a module runs in. Bun has its own, since there a copy is a path with a query. */
type ContextOf = (module: NodeModule) => Context;

/** Call it before the first mock or copy. Until then `require` is left as it is. */
export function interceptRequire(contextOf: ContextOf = contextOfModule): void {
  if (isIntercepting) return;
  isIntercepting = true;
  wrapLoad(
    (load) =>
      function (request, parent, ...rest) {
        const shared = (): unknown => load.call(this, request, parent, ...rest);
        if (!parent?.filename) return shared();
        const importer = idOfFile(parent.filename);
        if (importer.startsWith(OWN_FOLDER) || !isUsers(parent)) return shared();
        const context = contextOf(parent);
        if (!wasAnythingMocked() && context === rootContext) return shared();
        const id = idFor(request, parent);
        if (id.startsWith(OWN_FOLDER)) return shared();
        const stillLoading = (): string[] => loadingChain(parent);
        return requireUncompiled(context, { id, specifier: request, importer, stillLoading, shared });
      },
  );
}

/** Fills `Loader.requireIn`. `loadCopy` is the host's way to require the copy of a module that `owner` has. */
export const requiringCopies =
  (loadCopy: (owner: Context, id: string) => unknown, contextOf?: ContextOf): Loader['requireIn'] =>
  (importers, id, shared) => {
    const context = routing.contextForLoads(importers);
    if (context === rootContext || !isFileId(id)) return shared();
    const owner = instancesOf(context).copies.has(id) ? context : planCopies(context, id);
    if (owner === rootContext) return shared();
    interceptRequire(contextOf);
    return loadCopy(owner, id);
  };
