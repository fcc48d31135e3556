// A bundle has no resolver and no loader to hook. A path means the module that the calling file imports by
// it, a module is known by its exports, and mocks work through lookups while the real module still loads.
import { MANUAL_MOCK, quote, remember } from '@liveseam/protocol';
import { failure } from '../errors';
import { host, type Host } from '../host';
import { aliased, type Importer, importers } from '../importer';
import type { Lookup } from '../lookup';
import { type Mock, rootContext } from '../registry';
import { holderOf, isCommonJs } from '../shape';
import { type AnyFunction, type Bag, isObject } from '../values';

const unsupported = (problem: string): Error =>
  failure('UNSUPPORTED', `${problem} Vitest's browser mode, with liveseam/vite, can do this.`);

/** The lookups of all compiled files. */
export const lookups: Lookup[] = [];
const checked = new WeakSet<Mock>();

/** Mocked modules load ahead of all mocks, so one of them may already have used another. */
function warnOfEarlyReads(id: string): void {
  const mock = rootContext.mocks.get(id)?.at(-1);
  if (!mock || mock.recipe.kind === 'real' || checked.has(mock)) return;
  checked.add(mock);
  const early = lookups.find(({ gaveReal, link }) => gaveReal && link.syntax !== 'own' && link.id === id);
  if (!early) return;
  mock.used = true;
  const problem = `${early.link.importer.file} used the real ${quote(mock.specifier)} before ${mock.owner.file} could mock it.`;
  host.warn(unsupported(`${problem} A bundle loads the real modules first.`).message);
}

export function createBundleHost(fn: Host['fn']): Host {
  const ids = new WeakMap<object, string>();
  const modules = new Map<string, Bag>();

  function idOf(exports: unknown): string | undefined {
    // Each importer of a CommonJS module may get a namespace of its own.
    const holder = holderOf(exports);
    if (!isObject(holder)) return undefined;
    const id = importers.get(holder)?.file ?? remember(ids, holder, () => `module ${modules.size}`);
    remember(modules, id, () => exports as Bag);
    return id;
  }

  function resolve(specifier: string, { links }: Partial<Importer>): string {
    const id = idOf(links?.get(specifier)?.target);
    if (id !== undefined) return id;
    throw unsupported(
      `A bundle cannot resolve ${quote(specifier)}: the path must be a string literal, and its module must have loaded.`,
    );
  }

  return {
    fn,
    idOf,
    resolve,
    checksImportedNames: false,
    place: ({ file }) => ({ file: file!, context: rootContext }),
    virtualId: (specifier) => `virtual:${specifier}`,
    checkVirtual(_, specifier) {
      throw unsupported(`A bundle cannot have the virtual module ${quote(specifier)}.`);
    },
    checkFresh() {
      throw unsupported('A bundle has one instance of each module, so it cannot make a fresh copy.');
    },
    manualMockOf(_, specifier, from) {
      const path = aliased(from as Importer, MANUAL_MOCK + specifier);
      return path.startsWith(MANUAL_MOCK) ? undefined : resolve(path, from);
    },
    exportsOf(id) {
      const exports = modules.get(id);
      const format = isCommonJs(exports) ? 'commonjs' : 'module';
      return exports && { format, names: Object.keys(exports), stars: [] };
    },
    refresh: warnOfEarlyReads,
    kindFor: () => 'import',
    importIn: async (_, id) => ({ exports: modules.get(id) }),
    requireIn: (_context, _id, shared) => shared(),
    requireReal: (id) => modules.get(id),
    onFileEnd(callback) {
      const { after, afterAll = after } = globalThis as { after?: AnyFunction; afterAll?: AnyFunction };
      if (typeof afterAll === 'function') afterAll(callback);
    },
    env: () => undefined,
    warn: console.warn.bind(console),
  };
}
