// The runtime in a bundle, where nothing resolves or loads modules at run time. A path given to `mock()` means the
// module that the calling file imports by that path, and a module is identified by its exports object.
import {
  angularObstacle,
  findRealm,
  isObject,
  keepRealm,
  MANUAL_MOCK,
  quote,
  type Realm,
  remember,
} from '@liveseam/protocol';
import {
  type Bag,
  compiledPath,
  type Copies,
  createBareSystem,
  entryFor,
  failure,
  holderOf,
  host,
  type Importer,
  importerBehind,
  type Inspector,
  isCommonJs,
  type Loader,
  type Mock,
  type Resolver,
  rootContext,
  type SetUp,
  startRuntime,
} from '@liveseam/runtime';
import { fileThatRead, isTestFile, noteLoadedByCall, observed } from './observe';
import { runner } from './runner';

const unsupported = (problem: string): Error =>
  failure('UNSUPPORTED', `${problem} Vitest's browser mode, with liveseam/vite, can do this.`);

const ids = new WeakMap<object, string>();
const modules = new Map<string, Bag>();
const checkedMocks = new WeakSet<Mock>();

function idOfExports(exports: unknown): string | undefined {
  // A bundler may give each importer of a CommonJS module its own namespace, so look at the object behind it.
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
  checkVirtual(_, specifier) {
    throw unsupported(`A bundle cannot have the virtual module ${quote(specifier)}.`);
  },
  manualMockOf(_, specifier, from) {
    const path = compiledPath(from as Importer, MANUAL_MOCK + specifier);
    return path.startsWith(MANUAL_MOCK) ? undefined : resolve(path, from);
  },
};

/** A bundle runs the real modules before any `mock()`, so one of them may have used this module already. */
function warnOfEarlyReads(id: string): void {
  const mock = entryFor(id, rootContext);
  if (!mock || mock.recipe.kind === 'real' || checkedMocks.has(mock)) return;
  checkedMocks.add(mock);
  const reader = fileThatRead(id);
  if (reader === undefined) return;
  mock.used = true;
  const problem = `${reader} used the real ${quote(mock.specifier)} before ${mock.owner.file} could mock it.`;
  host().system.warn(unsupported(`${problem} A bundle loads the real modules first.`).message);
}

function refuseCopy(): never {
  throw unsupported('A bundle has one instance of each module, so it cannot make a fresh copy.');
}

const copies: Copies = { plan() {}, importWith: async () => refuseCopy(), requireWith: refuseCopy };

const loader: Loader = {
  checksImportedNames: false,
  place: ({ file }) => ({ file: file!, context: rootContext, isTestFile: () => isTestFile(file!) }),
  refresh: warnOfEarlyReads,
  importIn: async (_, id) => ({ exports: modules.get(id) }),
  requireReal: (id) => modules.get(id),
  // A failure is ignored here, since the caller of `import()` gets it.
  duringImport: (_, loading) => void loading.then(noteLoadedByCall, () => {}),
};

const inspector: Inspector = {
  exportsOf(id) {
    const exports = modules.get(id);
    if (!exports) return undefined;
    return { format: isCommonJs(exports) ? 'commonjs' : 'module', names: Object.keys(exports), stars: [] };
  },
  outlineOf: () => undefined,
  mayBeThenable: () => false,
};

const setUp: SetUp = {
  obstacle: angularObstacle,
  remedy: () =>
    '__vitest_browser__' in globalThis
      ? `In the Vite config, add plugins: [liveseam()], from "liveseam/vite".`
      : `Compile it with babel-loader, or your bundler's Babel step, and plugins: ['liveseam/babel'].`,
  // A bundle has no file names to report. But under Angular's builder, `import()` gives a chunk's native namespace,
  // which has this tag, and which no spy can reach.
  overlookedFile: (exports) =>
    angularObstacle() && Reflect.get(exports, Symbol.toStringTag) === 'Module' ? 'this module' : undefined,
};

function start(): Realm {
  const system = createBareSystem(() => undefined);
  const { api, runtime } = startRuntime({ copies, resolver, loader, inspector, runner, setUp, system });
  return keepRealm({ api, runtime: observed(runtime) });
}

// A page can load several bundles, each with a copy of this file. They share the first one's runtime.
export const realm = findRealm() ?? start();
