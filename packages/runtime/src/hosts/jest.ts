// Jest, in CommonJS and in native ESM. Stand-ins go through its own tables of mocks.
import { type Inspector, quote, remember, remove } from '@liveseam/protocol';
import { failure } from '../errors';
import { planCopies } from '../graph';
import { type Host, type Loaded, type Origin, tryResolve } from '../host';
import { sourceOf } from '../produce';
import {
  type Context,
  entryFor,
  inPlace,
  loadingBeside,
  loadingReal,
  type Mock,
  mockFor,
  ownerOf,
  rootContext,
} from '../registry';
import { importStandIn, requireStandIn, standInExports, standInNames } from '../stand-in';
import { builtinId, fileHost, idOfUrl, isAbsolute, urlOfId } from './files';
import { createFreshLoader, isolation } from './jest-fresh';
import { createJestObject } from './jest-object';
import {
  checkCanUnmock,
  clearEntry,
  clearUsersEntries,
  type Entry,
  importById,
  jestGlobals,
  jestObject,
  setEntry,
} from './jest-tables';

/** Jest 29 has no `import.meta.resolve`. In later versions it takes the parent's URL. */
type MetaResolve = ((specifier: string, parent?: string) => string) | undefined;

export function createJestHost(inspector: () => Inspector): Host {
  const jest = jestObject();
  const files = fileHost(inspector);
  const requires = new Map<string, NodeJS.Require>();
  const requireFrom = (file: string): NodeJS.Require =>
    remember(requires, file, () =>
      jest.requireActual<typeof import('node:module')>('module').createRequire(file),
    );
  let metaResolve: MetaResolve;
  let nativeEsm = false;

  const entries = new Map<string, Entry>();
  /** The ids that have had an entry, which Jest 29 keeps for good. */
  const handedOut = new Set<string>();
  /** The real modules that we are importing. */
  const bypassed: string[] = [];
  const importsUnderWay = new Map<string, Set<Promise<unknown>>>();

  /** Jest's tables know nothing of scopes or of importers, so any mock that someone may see gets the place. */
  function answering(id: string): Mock | undefined {
    const context = isolation?.context ?? rootContext;
    const scoped =
      loadingReal.includes(id) || loadingBeside.includes(id)
        ? undefined
        : inPlace.get(id)?.findLast((each) => each.scope.parent && each.recipe.kind !== 'real');
    return mockFor(id, context, context.fresh?.target) ?? scoped;
  }

  function dispatcherFor(id: string): Entry {
    handedOut.add(id);
    const forImport = (): object => {
      const mock = answering(id);
      return mock ? importStandIn(mock, id) : standInExports(standInNames(id, undefined), undefined, { id });
    };
    const forRequire = (): unknown => {
      const mock = answering(id);
      return mock ? requireStandIn(mock) : jest.requireActual(id);
    };
    return { require: forRequire, import: nativeEsm ? forImport : undefined };
  }

  function refresh(id: string): void {
    const mock = bypassed.includes(id) ? undefined : answering(id);
    const old = entries.get(id);
    try {
      // Jest 29 cannot take an entry back, so none is made while the real module has yet to load.
      if (mock && (mock.status === 'done' || mock.owner.kind === 'require' || sourceOf(mock) === undefined))
        setEntry(
          id,
          remember(entries, id, () => dispatcherFor(id)),
        );
      else if (old && entries.delete(id)) clearEntry(id, old);
      else if (entryFor(id, rootContext)?.recipe.kind === 'real') clearUsersEntries(id);
    } catch (error) {
      // moduleNameMapper rejects a path that leads nowhere. Compiled CommonJS asks us, not Jest.
      if (!id.startsWith('virtual:')) throw error;
    }
  }

  const afterIsolation = (load: () => Promise<Loaded>): Promise<Loaded> =>
    isolation?.ended ? Promise.allSettled([isolation.ended]).then(() => afterIsolation(load)) : load();

  async function importShared(id: string, real: boolean): Promise<Loaded> {
    const boxed = files.mayBeThenable(id);
    if (real && handedOut.has(id)) checkCanUnmock('loading the real module behind a mock');
    if (!real || !entries.has(id)) return importById(id, boxed);
    bypassed.push(id);
    refresh(id);
    try {
      return await importById(id, boxed);
    } finally {
      remove(bypassed, id);
      refresh(id);
    }
  }

  const fresh = createFreshLoader({
    requireFrom,
    refresh,
    importShared: (id) => importShared(id, true),
    importsUnderWay: (context) => Promise.allSettled(importsUnderWay.get(context.fresh!.caller) ?? []),
  });

  function importIn(context: Context, id: string, real: boolean): Promise<Loaded> {
    const mock = real || context === rootContext ? undefined : mockFor(id, context, context.fresh?.target);
    if (mock) return Promise.resolve().then(() => ({ exports: importStandIn(mock, id) }));
    planCopies(context, id);
    if (ownerOf(context, id) !== rootContext) return fresh.importCopy(context, id);
    return isolation?.context === context
      ? importById(id)
      : afterIsolation(() => importShared(id, real || context !== rootContext));
  }

  function resolve(specifier: string, from: Origin, kind: string): string {
    const builtin = builtinId(specifier);
    if (builtin) return builtin;
    if (kind === 'import' && metaResolve) return idOfUrl(metaResolve(specifier, urlOfId(from.file)));
    return (from.require ?? requireFrom(from.file)).resolve(specifier);
  }

  return {
    ...files,
    fn: jest.fn as Host['fn'],
    checksImportedNames: true,
    resolve,
    refresh,
    importIn,
    requireIn: fresh.requireIn,
    requireReal: (id) => jest.requireActual(id),
    kindFor: (_, { kind, file }) =>
      kind === 'import' || (nativeEsm && file.endsWith('.cjs')) ? 'import' : 'require',
    checkFresh: (kind) => void (kind === 'import' && checkCanUnmock('importWith()')),
    jestObject: createJestObject,

    place({ meta, module }) {
      if (meta && !nativeEsm) {
        nativeEsm = true;
        metaResolve = meta.resolve as MetaResolve;
        // A CommonJS set-up file may have mocked already.
        for (const id of [...entries.keys()]) if (entries.delete(id)) refresh(id);
      }
      const file = module?.filename ?? idOfUrl(meta!.url);
      return { file, context: ownerOf(isolation?.context ?? rootContext, file) };
    },

    checkVirtual({ kind, meta }, specifier) {
      try {
        if (kind === 'import')
          (meta as unknown as { jest: typeof jest }).jest.unstable_unmockModule?.(specifier);
      } catch (cause) {
        if (!/Could not locate module/.test((cause as Error).message)) return;
        const problem = `Jest's moduleNameMapper maps ${quote(specifier)} to a file that does not exist, and rejects every import of it.`;
        throw failure(
          'UNSUPPORTED',
          `${problem} Map this path to any file that exists, and mock it without { virtual: true }.`,
          undefined,
          cause,
        );
      }
    },

    urlOf(specifier, from) {
      if (isAbsolute(specifier)) return urlOfId(specifier);
      const id = tryResolve(specifier, from, 'import');
      return id === undefined || !isAbsolute(id)
        ? undefined
        : (metaResolve?.(specifier, urlOfId(from.file)) ?? urlOfId(id));
    },

    beforeImport(importer, specifier) {
      if (importer.context === rootContext && !isolation?.ended) return undefined;
      const { context, file } = importer;
      const id = tryResolve(specifier, importer, 'import') ?? files.virtualId(specifier, importer);
      const mock = mockFor(id, context, file);
      if (mock) return Promise.resolve().then(() => ({ exports: importStandIn(mock, id) }));
      return id.startsWith('virtual:') ? undefined : importIn(context, id, context !== rootContext);
    },

    duringImport({ file }, loading) {
      const own = remember(importsUnderWay, file, () => new Set());
      const forget = (): boolean => own.delete(loading);
      own.add(loading);
      loading.then(forget, forget);
    },

    onRestoreAll(callback) {
      // Jest tells no one that it restores. But it puts back what one of its own spies replaced.
      const real = (): void => {};
      const set = (target: object, key: string, value: unknown): boolean => {
        if (value === real) callback();
        return Reflect.set(target, key, value);
      };
      jest.spyOn(new Proxy<{ real(): void }>({ real }, { set }), 'real');
    },
    onFileEnd: (callback) => jestGlobals().afterAll(callback),
  };
}
