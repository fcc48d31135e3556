// `importWith` and `requireWith`, which load a fresh copy of a module in a new context that has the given mocks.
import { isVirtualId, type LoadKind, quote, withoutQuery } from '@liveseam/protocol';
import { type Context, createFreshContext } from '../host/context';
import { host } from '../host/current';
import type { Copies } from '../host/roles';
import { createNamespace } from '../lookups/namespace';
import { checkAllowed } from '../mocks/graph';
import { createMock, type Mock, type ModuleIds, type Recipe } from '../mocks/mock';
import { fillIn, partialExports } from '../mocks/partial';
import { planCopies } from '../mocks/plan-copies';
import { produceAll, produceThoseAwaitingRequire } from '../mocks/produce';
import { registerForFreshCopy } from '../mocks/registry';
import { realLink } from '../modules/links';
import type { Importer } from '../modules/records';
import { currentExportsOf, holderOf, isOurNamespace } from '../modules/shape';
import { checkOptionKeys, failure } from '../support/errors';
import type { FreshOptions } from '../support/public-types';
import { type Bag, isPlainObject } from '../support/values';
import { loadRealFor, requireOrExplain } from './actual';
import { factoryRecipe } from './factories';
import { beforeLoadingReal, checkApart, resolvePath, type Target } from './paths';

/** A call's arguments, checked. */
interface FreshCall {
  importer: Importer;
  /** Whether it loads with `require`, whatever the calling file is. */
  isRequire: boolean;
  target: string;
  given: Bag;
  options: FreshOptions;
}

const isError = (value: unknown): boolean =>
  value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';

const verbatimRecipe = (exports: unknown, needsReal: boolean): Recipe => ({
  kind: 'factory',
  factory: (real) => (real ? fillIn(exports, holderOf(real.exports)) : exports),
  needsReal,
  isVerbatim: true,
  isAsync: false,
  explain: () => '',
});

function recipeFor({ importer, options }: FreshCall, id: string, exports: unknown): Recipe {
  if (options.verbatim && exports !== null)
    return verbatimRecipe(exports, options.partial === true && !isVirtualId(id));
  if (exports === null || isError(exports)) return { kind: 'error', error: exports };
  if (!options.partial || isVirtualId(id) || exports === undefined)
    return factoryRecipe(importer, id, () => exports, { needsReal: false });
  // Only a plain object's members are copied, so only there must later changes be followed. A namespace or a function
  // is read live, and an array is passed on as it is.
  const isCopied = typeof exports === 'object' && !isOurNamespace(exports) && !Array.isArray(exports);
  const follows = isCopied ? (exports as Bag) : undefined;
  const factory = (real: unknown): unknown => partialExports(currentExportsOf(real), real as Bag, exports);
  return factoryRecipe(importer, id, factory, { needsReal: true, follows });
}

function checkArguments(name: string, isRequire: boolean, given: unknown, options: unknown): void {
  if (!isPlainObject(given) || !isPlainObject(options))
    throw failure(
      'BAD_ARGUMENT',
      `${name} takes an object of mocks, { path: exports }, and an object of options.`,
    );
  checkOptionKeys(name, options, [
    'deep',
    'partial',
    'virtual',
    'fresh',
    'allow',
    'check',
    'strict',
    'resolveFrom',
    ...(isRequire ? ['verbatim'] : []),
  ]);
  const { deep = true, allow, resolveFrom = 'caller' } = options;
  if (resolveFrom !== 'caller' && resolveFrom !== 'target')
    throw failure(
      'BAD_ARGUMENT',
      `In ${name}, "resolveFrom" is 'target', or 'caller', which is the default.`,
    );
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
  const isRequire = call === 'requireWith';
  checkArguments(`${call}(${quote(path)})`, isRequire, given, options);
  const [target] = inLoadOrder(resolvePath(importer, path), importer.kind, isRequire);
  beforeLoadingReal(target, path, importer);
  return { importer, isRequire, target, given: given as Bag, options: options as FreshOptions };
}

/** For a package with two entries, `requireWith` in an ES module must put the entry for `require` first. */
const inLoadOrder = (ids: ModuleIds, resolvedAs: LoadKind, isRequire: boolean): ModuleIds =>
  isRequire && resolvedAs === 'import' ? (ids.reverse() as ModuleIds) : ids;

function originOfPaths({ target, options }: FreshCall, kind: LoadKind): Target | undefined {
  if (options.resolveFrom !== 'target') return undefined;
  const isCommonJs = host().inspector.outlineOf(target, true)?.format === 'commonjs';
  return { file: withoutQuery(target), kind: isCommonJs ? 'require' : kind };
}

const pathsIn = ({ given, options: { deep, allow = [] } }: FreshCall): string[] => [
  ...Object.keys(given),
  ...(Array.isArray(deep) ? deep : []),
  ...allow,
];

/** Makes the copy's context and its mocks. `kind` is how the target loads. */
function registerMocks(call: FreshCall, kind: LoadKind): { context: Context; mocks: Mock[] } {
  const { importer, target, isRequire, given } = call;
  const { deep = true, virtual = false, fresh = false, allow } = call.options;
  const from = originOfPaths(call, kind);
  const resolve = (path: string): ModuleIds =>
    inLoadOrder(resolvePath(importer, path, virtual, from), (from ?? importer).kind, isRequire);
  const idsOf = (paths: readonly string[]): Set<string> => new Set(paths.flatMap(resolve));
  const context = createFreshContext(importer.context, {
    caller: importer.file,
    target,
    everything: fresh,
    allow: allow && idsOf(allow),
  });
  const deepIds = typeof deep === 'boolean' ? undefined : idsOf(deep);
  const mocks = Object.entries(given).map(([specifier, exports]): Mock => {
    const ids = resolve(specifier);
    return {
      ...createMock(importer, specifier, ids, recipeFor(call, ids[0], exports)),
      check: call.options.check,
      strict: call.options.strict ?? !call.options.verbatim,
      context,
      from,
      // This says how the real module behind a partial mock loads.
      kind: isRequire || kind === 'import' ? kind : importer.kind,
      onlyFor: (deepIds?.has(ids[0]) ?? deep) ? undefined : target,
    };
  });
  checkApart(mocks);
  // The test file's own mocks are produced first, so that their real modules load as shared ones and not for this copy.
  produceThoseAwaitingRequire();
  registerForFreshCopy(mocks);
  return { context, mocks };
}

function requireWith(importer: Importer, path: unknown, given?: unknown, options?: unknown): unknown {
  host().loader.checkFresh('require');
  const call = readFreshCall('requireWith', importer, path, given, options);
  const { context, mocks } = registerMocks(call, 'require');
  checkAllowed(context, call.target, path as string, importer.file);
  // A verbatim mock waits for its first `require`, so that its real module loads no sooner than it would have.
  if (call.options.verbatim) for (const mock of mocks) mock.status = 'due';
  else void produceAll(mocks, false);
  return requireOrExplain(call.target, context, path, 'importWith');
}

async function importWith(
  importer: Importer,
  path: unknown,
  given?: unknown,
  options?: unknown,
): Promise<object> {
  const { loader, inspector } = host();
  const call = readFreshCall('importWith', importer, path, given, options);
  const { target } = call;
  const kind = loader.kindFor(target, importer);
  loader.checkFresh(kind);
  if (!inspector.answersAtOnce && call.options.resolveFrom === 'target')
    await inspector.explorePaths(pathsIn(call), target, call.options.virtual === true);
  const { context, mocks } = registerMocks(call, kind);
  if (!inspector.answersAtOnce)
    await Promise.all([target, ...mocks.flatMap(({ ids }) => ids)].map((id) => inspector.explore(id)));
  checkAllowed(context, target, path as string, importer.file);
  await produceAll(mocks, true);
  const { exports } = await loadRealFor(importer, target, context);
  // Until a copy has run, a host knows the context only by its serial. Using it here keeps it in memory that long.
  return createNamespace(realLink(importer, exports, context.fresh!.target));
}

export const copies: Copies = { plan: planCopies, importWith, requireWith };
