// A bundle has no resolver and no loader to hook. A path means the module that the calling file imports by
// it, and a module is known by its exports.
import { angularObstacle, isObject, MANUAL_MOCK, quote, remember } from '@liveseam/protocol';
import {
  type Bag,
  compiledPath,
  createBareSystem,
  holderOf,
  type Host,
  type Importer,
  importerBehind,
  type Inspector,
  isCommonJs,
  type Loader,
  type Resolver,
  rootContext,
} from '@liveseam/runtime';
import { warnOfEarlyReads } from './early-reads';
import { isTestFile, noteLoadedByCall } from './entries';
import { runner } from './runner';
import { unsupported } from './unsupported';

const ids = new WeakMap<object, string>();
const modules = new Map<string, Bag>();

function idOfExports(exports: unknown): string | undefined {
  // Each importer of a CommonJS module may get a namespace of its own.
  const holder = holderOf(exports);
  if (!isObject(holder)) return undefined;
  const id = importerBehind(holder)?.file ?? remember(ids, holder, () => `module ${modules.size}`);
  remember(modules, id, () => exports as Bag);
  return id;
}

function resolve(specifier: string, { links }: Partial<Importer>): string {
  const id = idOfExports(links?.get(specifier)?.target);
  if (id !== undefined) return id;
  throw unsupported(
    `A bundle cannot resolve ${quote(specifier)}: the path must be a string literal, and its module must have loaded.`,
  );
}

const resolver: Resolver = {
  identifies: { by: 'exports', idOf: idOfExports },
  resolve,
  pairsByUrl: false,
  urlOf: () => undefined,
  checkVirtual(_, specifier) {
    throw unsupported(`A bundle cannot have the virtual module ${quote(specifier)}.`);
  },
  checkSameModule() {},
  manualMockOf(_, specifier, from) {
    const path = compiledPath(from as Importer, MANUAL_MOCK + specifier);
    return path.startsWith(MANUAL_MOCK) ? undefined : resolve(path, from);
  },
  neighbours: () => [],
};

const loader: Loader = {
  checksImportedNames: false,
  heedsEsModuleFlag: false,
  place: ({ file }) => ({ file: file!, context: rootContext, isTestFile: () => isTestFile(file!) }),
  refresh: warnOfEarlyReads,
  kindFor: () => 'import',
  checkFresh() {
    throw unsupported('A bundle has one instance of each module, so it cannot make a fresh copy.');
  },
  importIn: async (_, id) => ({ exports: modules.get(id) }),
  requireIn: (_context, _id, shared) => shared(),
  requireReal: (id) => modules.get(id),
  beforeImport: () => undefined,
  // The import's own promise reports a failure.
  duringImport: (_, loading) => void loading.then(noteLoadedByCall, () => {}),
};

const inspector: Inspector = {
  answersAtOnce: true,
  explore: () => undefined,
  explorePaths: () => undefined,
  exportsOf(id) {
    const exports = modules.get(id);
    return (
      exports && {
        format: isCommonJs(exports) ? 'commonjs' : 'module',
        names: Object.keys(exports),
        stars: [],
      }
    );
  },
  outlineOf: () => undefined,
  mayBeThenable: () => false,
};

export const bundleHost: Host = {
  resolver,
  loader,
  inspector,
  runner,
  setUp: {
    obstacle: angularObstacle,
    remedy: () =>
      '__vitest_browser__' in globalThis
        ? `In the Vite config, add plugins: [liveseam()], from "liveseam/vite".`
        : `Compile it with babel-loader, or your bundler's Babel step, and plugins: ['liveseam/babel'].`,
    // A bundle has no files. Under Angular's builder, import() gives the namespace of a chunk, which has this tag.
    overlookedFile: (exports) =>
      angularObstacle() && Reflect.get(exports, Symbol.toStringTag) === 'Module' ? 'this module' : undefined,
  },
  system: createBareSystem(() => undefined),
};
