// The runtime in Vitest's Node workers. Vite runs the ES modules, and Node's own loader runs CommonJS and built-ins.
import { settingsAt } from '@liveseam/babel-plugin/files';
import {
  cannotRequire,
  cannotRequireCopy,
  contextOfModule,
  interceptRequire,
  noteRunnersModules,
  replaceEarlierRuntime,
  requireCopy,
  requireShared,
  requiringCopies,
  resolveRequire,
} from '@liveseam/commonjs';
import { builtinId, createFileInspector, idOfFile, nodeSystem } from '@liveseam/node-system';
import { type Contract, decodeOptions, isInPackage, type Realm } from '@liveseam/protocol';
import {
  type Bag,
  type Context,
  type Inspector,
  type Loader,
  type Resolver,
  routing,
} from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { readInstanceName } from '../ids';
import { useTransport } from './connection';
import { knownOutline, viteInspector, viteResolver } from './graph';
import { compileCommonJs, fileLeftToNode } from './left-to-node';
import { followTestFile } from './lifetimes';
import { viteLoader } from './loader';
import { transportInModuleRunner } from './module-runner';
import { isPrebundled } from './module-runner/url-map';
import { packagesHolding, reusingWorkers } from './reuse';
import { startRealm } from './start';

export { connect } from './connection';

let realm: Realm | undefined;

const files = createFileInspector();

const inspector: Inspector = {
  ...viteInspector,
  exportsOf: (id) => viteInspector.exportsOf(id) ?? (isPrebundled(id) ? undefined : files.exportsOf(id)),
  outlineOf: (id, force) =>
    knownOutline(id) ?? (id.endsWith('.cjs') ? files.outlineOf(id, force) : undefined),
};

const resolver: Resolver = {
  ...viteResolver,
  resolve: (specifier, from, kind) =>
    kind === 'require'
      ? resolveRequire(specifier, from)
      : (builtinId(specifier) ?? viteResolver.resolve(specifier, from, kind)),
};

/** Node runs built-ins, .cjs files and packages, unless Vite has compiled or prebundled the package. */
const isRunByVite = (id: string): boolean =>
  Boolean(knownOutline(id)) || isPrebundled(id) || !(/^node:|\.cjs$/.test(id) || isInPackage(id));
const isCommonJsFile = (id: string): boolean =>
  !isPrebundled(id) && inspector.exportsOf(id)?.format === 'commonjs';

function checkRequirable(id: string): void {
  if (isRunByVite(id) && !isCommonJsFile(id))
    throw cannotRequire(`${id} is an ES module that Vite runs, so it cannot be required.`);
}

function loadCopy(owner: Context, id: string): unknown {
  if (owner.fresh?.target === id) checkRequirable(id);
  if (/\.m[jt]s$/.test(id)) throw cannotRequireCopy(id);
  return requireCopy(owner, id);
}

const loader: Loader = {
  ...viteLoader,
  // Vitest lets an import of a name that does not exist give undefined.
  checksImportedNames: false,
  heedsEsModuleFlag: true,
  place(info) {
    if (!info.module) return viteLoader.place(info);
    const file = idOfFile(info.module.filename);
    const isTestFile = file === followTestFile(file);
    return { file, context: contextOfModule(info.module), isTestFile: () => isTestFile };
  },
  packagesHolding,
  refresh: () => interceptRequire(),
  kindFor: (id) => (!isRunByVite(id) && isCommonJsFile(id) ? 'require' : 'import'),
  requireIn: requiringCopies(loadCopy),
  requireReal(id) {
    checkRequirable(id);
    return requireShared(id);
  },
};

/**
 * A copy of a CommonJS file is served as a generated ES module. This gives that module the copy's exports, in the shape
 * that Vitest would give those of the file itself.
 */
function fillFromCopy(namespace: object, id: string, instance: string): void {
  interceptRequire();
  const whole = requireCopy(routing.contextWith(readInstanceName(instance).context), id) as Bag;
  const define = (name: string, get: () => unknown): object =>
    Object.defineProperty(namespace, name, { get, enumerable: true, configurable: true });
  for (const name of Object.keys(Object(whole))) define(name, () => whole[name]);
  if (!whole?.__esModule || !('default' in whole)) define('default', () => whole);
}

/** Vitest may run the generated `realm` module again for each test file, and each run gets the same runtime. */
export function start(encodedOptions: string, root: string): Realm {
  if (realm) return realm;
  // The pools `vmThreads` and `vmForks` give each test file a realm of its own.
  replaceEarlierRuntime();
  noteRunnersModules();
  const settings = settingsAt(root, decodeOptions(encodedOptions));
  realm = startRealm({
    resolver,
    loader,
    inspector,
    overlookedFile: (exports, id) => fileLeftToNode(settings, exports, id),
    loadSpies: () => require('@liveseam/spies') as typeof Spies,
    // Vitest's namespaces are plain objects or proxies, which Node's test for a namespace would not recognise.
    system: { ...nodeSystem, isNamespace: () => undefined },
    services: { fillFromCopy, reusingWorkers },
  });
  useTransport(transportInModuleRunner(root, realm.runtime as Contract));
  compileCommonJs(settings);
  return realm;
}
