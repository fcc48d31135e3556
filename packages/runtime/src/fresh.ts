// `importWith` and `requireWith`, and the real module by itself.
import { quote } from '@liveseam/protocol';
import { changedByApi } from './changes';
import { callSite, checkOptionKeys, failure, metEsModule } from './errors';
import { checkAllowed } from './graph';
import { produceAll } from './hoist';
import { host, type Loaded } from './host';
import type { Importer } from './importer';
import { realLink } from './link';
import { createMock, resolvePath } from './mock';
import { createNamespace } from './namespace';
import { produceThoseAwaitingRequire } from './produce';
import { importReal, realAtOnce, requireReal } from './real';
import { addMock, type Context, createContext, type Mock, type Recipe } from './registry';
import { holderOf } from './shape';
import type { FreshOptions } from './types';
import { isPlainObject } from './values';

const isError = (value: unknown): boolean =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';

function recipeFor(exports: unknown, partial: boolean): Recipe {
  if (exports === null || isError(exports)) return { kind: 'error', error: exports };
  if (!partial || typeof exports !== 'object')
    return { kind: 'factory', factory: () => exports, needsReal: false };
  return { kind: 'factory', factory: (real) => ({ ...(real as object), ...exports }), needsReal: true };
}

function prepare(
  call: string,
  importer: Importer,
  path: unknown,
  given: unknown = {},
  options: unknown = {},
): [Context, Mock[]] {
  const name = `${call}(${quote(path)})`;
  if (!isPlainObject(given) || !isPlainObject(options)) {
    throw failure(
      'BAD_ARGUMENT',
      `${name} takes an object of mocks, { path: exports }, and an object of options.`,
    );
  }
  checkOptionKeys(name, options, ['deep', 'partial', 'virtual', 'fresh', 'allow']);
  const { deep = true, partial = false, virtual = false, fresh = false, allow } = options as FreshOptions;
  if ((typeof deep !== 'boolean' && !Array.isArray(deep)) || (allow !== undefined && !Array.isArray(allow))) {
    throw failure(
      'BAD_ARGUMENT',
      `In ${name}, "allow" is a list of paths, and "deep" is a list of paths, true or false.`,
    );
  }

  // A package's entry for `require` comes first where that is what will load.
  const resolve = (each: unknown, mayBeVirtual = false): Mock['ids'] => {
    const ids = resolvePath(importer, each, mayBeVirtual);
    return call === 'requireWith' && importer.kind === 'import' ? (ids.reverse() as Mock['ids']) : ids;
  };
  const idsOf = (paths: readonly string[]): Set<string> =>
    new Set(paths.flatMap((each) => resolvePath(importer, each, virtual)));
  const [target] = resolve(path);
  const context = createContext(importer.context, {
    caller: importer.file,
    target,
    everything: fresh,
    allow: allow && idsOf(allow),
  });
  const deepIds = typeof deep === 'boolean' ? undefined : idsOf(deep);
  const mocks = Object.entries(given).map(([specifier, exports]): Mock => {
    const ids = resolve(specifier, virtual);
    const recipe = recipeFor(exports, partial && !ids[0].startsWith('virtual:'));
    const isDeep = deepIds?.has(ids[0]) ?? deep;
    return { ...createMock(importer, specifier, ids, recipe), context, onlyFor: isDeep ? undefined : target };
  });
  // Their real modules must load among the shared ones, and not for this copy.
  produceThoseAwaitingRequire();
  for (const mock of mocks) addMock(context.mocks, mock);
  changedByApi();
  return [context, mocks];
}

function requireOrExplain(id: string, context: Context, path: unknown, instead: string): unknown {
  const site = callSite();
  try {
    return requireReal(id, context).exports;
  } catch (cause) {
    if (!metEsModule(cause)) throw cause;
    const problem = `${quote(path)} is, or loads, an ES module that this host cannot require.`;
    throw failure('CANNOT_REQUIRE', `${problem} Use await ${instead}(${quote(path)}).`, site, cause);
  }
}

export function requireWith(importer: Importer, path: unknown, given?: unknown, options?: unknown): unknown {
  host.checkFresh('require');
  const [context, mocks] = prepare('requireWith', importer, path, given, options);
  const { target } = context.fresh!;
  checkAllowed(context, target, path as string, importer.file);
  for (const mock of mocks) mock.owner = { ...importer, kind: 'require' };
  void produceAll(mocks, false);
  return requireOrExplain(target, context, path, 'importWith');
}

function loadAs(importer: Importer, id: string, context: Context): Loaded | Promise<Loaded> {
  return host.kindFor(id, importer) === 'require'
    ? requireReal(id, context)
    : importReal(id, context, importer);
}

export async function importWith(
  importer: Importer,
  path: unknown,
  given?: unknown,
  options?: unknown,
): Promise<object> {
  const [context, mocks] = prepare('importWith', importer, path, given, options);
  const { target } = context.fresh!;
  const kind = host.kindFor(target, importer);
  host.checkFresh(kind);
  if (host.explore) await Promise.all([target, ...context.mocks.keys()].map((id) => host.explore!(id)));
  checkAllowed(context, target, path as string, importer.file);
  if (kind === 'import') for (const mock of mocks) mock.owner = { ...importer, kind: 'import' };
  await produceAll(mocks, true);
  return createNamespace(realLink(importer, (await loadAs(importer, target, context)).exports, target));
}

export async function importActual(importer: Importer, path: unknown): Promise<object> {
  const [id] = resolvePath(importer, path);
  const loaded = importer.kind === 'import' ? realAtOnce(id, importer.context, 'import') : undefined;
  return createNamespace(
    realLink(importer, (loaded ?? (await loadAs(importer, id, importer.context))).exports, id),
  );
}

export function requireActual(importer: Importer, path: unknown): unknown {
  const ids = resolvePath(importer, path);
  // In an ES module, the second id is a package's entry for require.
  const id = importer.kind === 'import' ? ids.at(-1)! : ids[0];
  const loaded = importer.kind === 'import' ? realAtOnce(id, importer.context, 'import') : undefined;
  return loaded ? holderOf(loaded.exports) : requireOrExplain(id, importer.context, path, 'importActual');
}
