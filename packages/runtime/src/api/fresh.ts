// `importWith` and `requireWith`.
import { isVirtualId, type LoadKind, quote } from '@liveseam/protocol';
import { type Context, createFreshContext } from '../host/context';
import { host } from '../host/current';
import { createNamespace } from '../lookups/namespace';
import { checkAllowed } from '../mocks/graph';
import { createMock, type Mock, type ModuleIds, type Recipe } from '../mocks/mock';
import { partialExports } from '../mocks/partial';
import { produceThoseAwaitingRequire } from '../mocks/produce';
import { produceAll } from '../mocks/produce-all';
import { registerForFreshCopy } from '../mocks/registry';
import { realLink } from '../modules/links';
import { currentExportsOf } from '../modules/our-namespaces';
import type { Importer } from '../modules/records';
import { checkOptionKeys, failure } from '../support/errors';
import type { FreshOptions } from '../support/public-types';
import { type Bag, isPlainObject } from '../support/values';
import { loadRealFor, requireOrExplain } from './actual';
import { factoryRecipe } from './factories';
import { checkApart, resolvePath } from './paths';

/** A call's arguments, checked and resolved. */
interface FreshCall {
  target: string;
  context: Context;
  mocks: Mock[];
}

const isError = (value: unknown): boolean =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';

function recipeFor(importer: Importer, id: string, exports: unknown, partial: boolean): Recipe {
  if (exports === null || isError(exports)) return { kind: 'error', error: exports };
  return partial && !isVirtualId(id) && exports !== undefined
    ? factoryRecipe(
        importer,
        id,
        (real) => partialExports(currentExportsOf(real), real as Bag, exports),
        true,
      )
    : factoryRecipe(importer, id, () => exports, false);
}

function checkArguments(name: string, given: unknown, options: unknown): void {
  if (!isPlainObject(given) || !isPlainObject(options))
    throw failure(
      'BAD_ARGUMENT',
      `${name} takes an object of mocks, { path: exports }, and an object of options.`,
    );
  checkOptionKeys(name, options, ['deep', 'partial', 'virtual', 'fresh', 'allow']);
  const { deep = true, allow } = options;
  if ((typeof deep !== 'boolean' && !Array.isArray(deep)) || (allow !== undefined && !Array.isArray(allow)))
    throw failure(
      'BAD_ARGUMENT',
      `In ${name}, "allow" is a list of paths, and "deep" is a list of paths, true or false.`,
    );
}

function readFreshCall(
  call: 'importWith' | 'requireWith',
  importer: Importer,
  path: unknown,
  given: unknown = {},
  options: unknown = {},
): FreshCall {
  checkArguments(`${call}(${quote(path)})`, given, options);
  const { deep = true, partial = false, virtual = false, fresh = false, allow } = options as FreshOptions;

  // A package's entry for `require` comes first where that is what will load.
  const resolve = (each: unknown, mayBeVirtual = false): ModuleIds => {
    const ids = resolvePath(importer, each, mayBeVirtual);
    return call === 'requireWith' && importer.kind === 'import' ? (ids.reverse() as ModuleIds) : ids;
  };
  const idsOf = (paths: readonly string[]): Set<string> =>
    new Set(paths.flatMap((each) => resolvePath(importer, each, virtual)));
  const [target] = resolve(path);
  const context = createFreshContext(importer.context, {
    caller: importer.file,
    target,
    everything: fresh,
    allow: allow && idsOf(allow),
  });
  const deepIds = typeof deep === 'boolean' ? undefined : idsOf(deep);
  const mocks = Object.entries(given as Bag).map(([specifier, exports]): Mock => {
    const ids = resolve(specifier, virtual);
    const mock = createMock(importer, specifier, ids, recipeFor(importer, ids[0], exports, partial));
    return { ...mock, context, onlyFor: (deepIds?.has(ids[0]) ?? deep) ? undefined : target };
  });
  checkApart(mocks);
  return { target, context, mocks };
}

/** `kind`: how the real modules behind partial mocks load. */
function registerMocks({ mocks }: FreshCall, kind: LoadKind): Mock[] {
  // Their real modules must load among the shared ones, and not for this copy.
  produceThoseAwaitingRequire();
  const registered = mocks.map((mock) => ({ ...mock, kind }));
  registerForFreshCopy(registered);
  return registered;
}

export function requireWith(importer: Importer, path: unknown, given?: unknown, options?: unknown): unknown {
  host().loader.checkFresh('require');
  const call = readFreshCall('requireWith', importer, path, given, options);
  const mocks = registerMocks(call, 'require');
  checkAllowed(call.context, call.target, path as string, importer.file);
  void produceAll(mocks, false);
  return requireOrExplain(call.target, call.context, path, 'importWith');
}

export async function importWith(
  importer: Importer,
  path: unknown,
  given?: unknown,
  options?: unknown,
): Promise<object> {
  const { loader, inspector } = host();
  const call = readFreshCall('importWith', importer, path, given, options);
  const { target, context } = call;
  const kind = loader.kindFor(target, importer);
  loader.checkFresh(kind);
  const mocks = registerMocks(call, kind === 'import' ? kind : importer.kind);
  if (!inspector.answersAtOnce)
    await Promise.all([target, ...mocks.flatMap(({ ids }) => ids)].map((id) => inspector.explore(id)));
  checkAllowed(context, target, path as string, importer.file);
  await produceAll(mocks, true);
  return createNamespace(realLink(importer, (await loadRealFor(importer, target, context)).exports, target));
}
