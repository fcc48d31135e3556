// The `jest` of a file that runs as native ESM. Its module methods fill both of Jest's tables from one
// factory, so they work as in CommonJS: lazily, again after resetModules(), and for later loads only.
import { quote, remember } from '@liveseam/protocol';
import { automock } from '../automock';
import { changedByPatch } from '../changes';
import { failure, metEsModule } from '../errors';
import { reachable } from '../graph';
import { host, tryResolve } from '../host';
import { aliased, type Importer } from '../importer';
import { moduleFaces } from '../mock-exports';
import { viewed } from '../namespace';
import { noteImported } from '../real';
import { rootContext } from '../registry';
import { followed } from '../shape';
import { standInExports, standInNames } from '../stand-in';
import type { AnyFunction } from '../values';
import { type jestObject, usersEntries } from './jest-tables';

type Jest = ReturnType<typeof jestObject>;
type Options = { virtual?: boolean };

/** Jest cannot require an ES module on every Node version, so those that a factory needs are imported ahead. */
const loading = new Map<string, Promise<void>>();
const loaded = new Map<string, unknown>();
const wanted = new Set<string>();
/** A package's ES entry may wrap its CommonJS one, whose mock must then pause. Each gives the way to resume. */
const pausers = new Map<string, () => () => unknown>();

const isEsModule = (id: string | undefined): id is string =>
  id !== undefined && host.exportsOf!(id)?.format === 'module';

function loadAhead(id: string, own: Jest, importer: Importer): Promise<void> {
  wanted.delete(id);
  return remember(loading, id, async () => {
    // What it imports may be a mock whose factory needs its own real module.
    if (wanted.size > 0)
      for (const below of reachable(id, rootContext))
        if (wanted.has(below)) await loadAhead(below, own, importer);
    const resume = usersEntries.has(id) ? pausers.get(id)?.() : undefined;
    if (usersEntries.has(id)) own.unstable_unmockModule?.(id);
    try {
      const { exports } = noteImported(id, rootContext, importer, await host.importIn(rootContext, id, true));
      loaded.set(id, moduleFaces(exports).required);
    } finally {
      resume?.();
      usersEntries.get(id)?.();
    }
  });
}

export function createJestObject(importer: Importer, actuals: string[]): object {
  const own = (importer.meta as unknown as { jest: Jest }).jest;
  const idOf = (path: string): string | undefined => tryResolve(aliased(importer, path), importer, 'import');
  for (const id of actuals.map(idOf).filter(isEsModule)) if (!loading.has(id)) wanted.add(id);

  function requireActual(path: string): unknown {
    const id = idOf(path);
    if (id !== undefined && loaded.has(id)) return loaded.get(id);
    try {
      return own.requireActual(aliased(importer, path));
    } catch (cause) {
      if (!metEsModule(cause)) throw cause;
      const problem = `jest.requireActual(${quote(path)}) names an ES module, which Jest cannot require here.`;
      const remedy = `Write the path as a literal, which is loaded ahead, or use await importActual() from "liveseam".`;
      throw failure('CANNOT_REQUIRE', `${problem} ${remedy}`, undefined, cause);
    }
  }

  function mock(written: string, given?: () => unknown, options?: Options): object {
    const path = aliased(importer, written);
    const id = idOf(written);
    const manual = given || id === undefined ? undefined : host.manualMockOf!(id, path, importer);
    const source = given ? undefined : [manual ?? id].find(isEsModule);
    if (source !== undefined && !loading.has(source)) wanted.add(source);
    const generate = (): unknown => (manual ? loaded.get(manual) : automock(loaded.get(source!)));
    const fromManual = manual === undefined ? undefined : (): unknown => own.requireActual(manual);
    const mockRequire = (): unknown =>
      own.doMock(path, given ?? (source === undefined ? fromManual : generate), options);
    mockRequire();
    if (id !== undefined) pausers.set(id, () => own.dontMock(path) && mockRequire);

    const serve = (): object => {
      const target = own.requireMock(path) ?? {};
      return standInExports(standInNames(id ?? '', target), target, { id, target });
    };
    const forImport = (): object | Promise<object> => {
      const missing = [source, id].find((each) => each !== undefined && wanted.has(each));
      return missing === undefined ? serve() : loadAhead(missing, own, importer).then(forImport);
    };
    const enter = (): unknown => own.unstable_mockModule(path, forImport, options);
    if (id !== undefined) usersEntries.set(id, enter);
    // Jest 29 cannot take an entry back, so there it is made when the real module has loaded.
    if (typeof own.unstable_unmockModule === 'function' || !wanted.has(id!)) enter();
    return jest;
  }

  function unmock(path: string): object {
    usersEntries.delete(idOf(path)!);
    own.unmock(aliased(importer, path)).unstable_unmockModule?.(aliased(importer, path));
    return jest;
  }

  /** In CommonJS a named import reads the exports object, so it sees a spy on that. A native one does not. */
  const following =
    (method: 'spyOn' | 'replaceProperty') =>
    (object: unknown, ...rest: unknown[]): unknown => {
      const result = (own[method] as AnyFunction)(object, ...rest);
      followed.add((viewed.get(object as object) ?? object) as object);
      changedByPatch();
      return result;
    };

  const methods = {
    spyOn: following('spyOn'),
    replaceProperty: following('replaceProperty'),
    mock,
    doMock: mock,
    unmock,
    dontMock: unmock,
    requireActual,
    setMock: (path: string, exports: unknown) => mock(path, () => exports),
    createMockFromModule: (path: string) =>
      loaded.has(idOf(path)!) ? automock(requireActual(path)) : own.createMockFromModule(path),
    unstable_mockModule(path: string, factory: () => object, options?: Options) {
      const enter = (): unknown => own.unstable_mockModule(path, factory, options);
      enter();
      usersEntries.set(idOf(path) ?? path, enter);
      return jest;
    },
    unstable_unmockModule(path: string) {
      usersEntries.delete(idOf(path)!);
      own.unstable_unmockModule(path);
      return jest;
    },
    async loadAhead() {
      for (const id of wanted) await loadAhead(id, own, importer);
    },
  };
  const jest: object = Object.assign(Object.create(own) as object, methods);
  return jest;
}
