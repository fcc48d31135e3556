// The `jest` object for a file that runs as native ESM. Jest has one table of mocks for `require` and one for `import`,
// and its own `jest.mock()` fills only the first. This one fills both from one factory. Mocks then work as in CommonJS:
// the factory runs on first use, again after `resetModules()`, and only later loads see it.
import { pathOf } from '@liveseam/node-system';
import { metEsModule, quote, remember } from '@liveseam/protocol';
import {
  type AnyFunction,
  compiledPath,
  failure,
  followExports,
  type Importer,
  importForRequire,
  reachable,
  rootContext,
  standInExports,
  tryResolve,
} from '@liveseam/runtime';
import type { jest } from './globals';
import { resolver } from './resolver';
import { inspector } from './set-up';
import { forgetUsersEntry, hasUsersEntry, noteUsersEntry, putBackUsersEntry } from './tables';

type Jest = typeof jest;
type MockOptions = { virtual?: boolean };

/**
 * `jest.requireActual()` and automocks need a real module synchronously, and Jest cannot `require` an ES module on
 * every version of Node. So such a module is noted in `wanted`, and is imported ahead into `loaded`.
 */
const loading = new Map<string, Promise<void>>();
const loaded = new Map<string, Awaited<ReturnType<typeof importForRequire>>>();
const wanted = new Set<string>();
/**
 * A package's ES entry may wrap its CommonJS entry, so the `require` mock must be off while the real module loads. For
 * each id, this has a function that switches the mock off, and returns one that switches it on again.
 */
const pausers = new Map<string, () => () => unknown>();

const isEsModule = (id: string | undefined): id is string =>
  id !== undefined && inspector.exportsOf(id)?.format === 'module';

function loadAhead(id: string, own: Jest, importer: Importer): Promise<void> {
  wanted.delete(id);
  return remember(loading, id, async () => {
    // The module may import a mocked one, whose factory needs its own real module. Load those first.
    if (wanted.size > 0)
      for (const below of reachable(id, rootContext))
        if (wanted.has(below)) await loadAhead(below, own, importer);
    const resume = hasUsersEntry(id) ? pausers.get(id)?.() : undefined;
    if (hasUsersEntry(id)) own.unstable_unmockModule?.(pathOf(id));
    try {
      loaded.set(id, await importForRequire(id, importer));
    } finally {
      resume?.();
      putBackUsersEntry(id);
    }
  });
}

/** `actuals` are the literal paths that the file passes to `jest.requireActual()`. */
export function createJestObject(importer: Importer, actuals: string[]): object {
  const own = (importer.meta as unknown as { jest: Jest }).jest;
  const idAt = (path: string): string | undefined =>
    tryResolve(compiledPath(importer, path), importer, 'import');
  for (const id of actuals.map(idAt).filter(isEsModule)) if (!loading.has(id)) wanted.add(id);

  function requireActual(path: string): unknown {
    const id = idAt(path);
    if (id !== undefined && loaded.has(id)) return loaded.get(id)!.exports;
    try {
      return own.requireActual(compiledPath(importer, path));
    } catch (cause) {
      if (!metEsModule(cause)) throw cause;
      const problem = `jest.requireActual(${quote(path)}) names an ES module, which Jest cannot require here.`;
      const remedy = `Write the path as a literal, which is loaded ahead, or use await importActual() from "liveseam".`;
      throw failure('CANNOT_REQUIRE', `${problem} ${remedy}`, undefined, cause);
    }
  }

  function mock(written: string, given?: () => unknown, options?: MockOptions): object {
    const path = compiledPath(importer, written);
    const id = idAt(written);
    const manual = given || id === undefined ? undefined : resolver.manualMockOf(id, path, importer);
    const source = given ? undefined : [manual ?? id].find(isEsModule);
    if (source !== undefined && !loading.has(source)) wanted.add(source);
    const generate = (): unknown => (manual ? loaded.get(manual)?.exports : loaded.get(source!)?.automock());
    const fromManual = manual === undefined ? undefined : (): unknown => own.requireActual(pathOf(manual));
    const mockRequire = (): unknown =>
      own.doMock(path, given ?? (source === undefined ? fromManual : generate), options);
    mockRequire();
    if (id !== undefined) pausers.set(id, () => own.dontMock(path) && mockRequire);

    const serve = (): object => {
      const target = own.requireMock(path) ?? {};
      return standInExports(target, { id, target });
    };
    const forImport = (): object | Promise<object> => {
      const missing = [source, id].find((each) => each !== undefined && wanted.has(each));
      return missing === undefined ? serve() : loadAhead(missing, own, importer).then(forImport);
    };
    const enter = (): unknown => own.unstable_mockModule(path, forImport, options);
    if (id !== undefined) noteUsersEntry(id, enter);
    // Jest 29 cannot remove an `import` mock, so there `loadAhead` adds it once the real module has loaded.
    if (typeof own.unstable_unmockModule === 'function' || !wanted.has(id!)) enter();
    return adopted;
  }

  function unmock(path: string): object {
    forgetUsersEntry(idAt(path)!);
    own.unmock(compiledPath(importer, path)).unstable_unmockModule?.(compiledPath(importer, path));
    return adopted;
  }

  /**
   * In CommonJS, a named import reads the exports object on each use, so it sees a `jest.spyOn()` on that object. A
   * native import does not, so tell the runtime to read it that way from now on.
   */
  const following =
    (method: 'spyOn' | 'replaceProperty') =>
    (object: unknown, ...rest: unknown[]): unknown => {
      const result = (own[method] as AnyFunction)(object, ...rest);
      followExports(object);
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
      loaded.get(idAt(path)!)?.automock() ?? own.createMockFromModule(path),
    unstable_mockModule(path: string, factory: () => object, options?: MockOptions) {
      const enter = (): unknown => own.unstable_mockModule(path, factory, options);
      enter();
      noteUsersEntry(idAt(path) ?? path, enter);
      return adopted;
    },
    unstable_unmockModule(path: string) {
      forgetUsersEntry(idAt(path)!);
      own.unstable_unmockModule(path);
      return adopted;
    },
    async loadAhead() {
      for (const id of wanted) await loadAhead(id, own, importer);
    },
  };
  const adopted: object = Object.assign(Object.create(own) as object, methods);
  return adopted;
}
