// The runtime in Vitest's Node workers. Vite runs the ES modules, and Node's own loader runs CommonJS and built-ins.
import { settingsAt } from '@liveseam/babel-plugin/files';
import {
  cannotRequire,
  cannotRequireCopy,
  contextNeedingCopy,
  contextOfModule,
  interceptRequire,
  noteRunnersModules,
  replaceEarlierRuntime,
  requireCopy,
  requireShared,
  resolveRequire,
} from '@liveseam/commonjs';
import { builtinId, type Compiler, createFileInspector, idOfFile, nodeSystem } from '@liveseam/node-system';
import { decodeOptions, isInPackage, keepRealm, type Realm } from '@liveseam/protocol';
import {
  type Bag,
  coordinator,
  type Inspector,
  type Loader,
  type Resolver,
  startRuntime,
} from '@liveseam/runtime';
import type * as Spies from '@liveseam/spies';
import { readInstanceName } from '../ids';
import { compileCommonJs } from './compile-commonjs';
import { isMockedByVitest, knownExports, knownOutline } from './facts';
import { followTestFile } from './lifetimes';
import { beforeViteImport, importThroughVite, placeViteModule } from './loader';
import { transportInModuleRunner } from './module-runner';
import { findingOverlooked } from './overlooked';
import { isPrebundled } from './prebundled';
import {
  createVitestRunner,
  serveStandIn,
  viteInspector,
  viteResolver,
  viteSetUp,
  withImportMetaEnv,
} from './roles';
import { useTransport } from './transport';

export { connect } from './server-line';

let realm: Realm | undefined;

const compiler = (): Compiler => require('@liveseam/compiler') as Compiler;
const files = createFileInspector(compiler);

const inspector: Inspector = {
  ...viteInspector,
  exportsOf: (id) => knownExports(id) ?? (isPrebundled(id) ? undefined : files.exportsOf(id)),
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

const isRunByVite = (id: string): boolean =>
  Boolean(knownOutline(id)) || isPrebundled(id) || !(/^node:|\.cjs$/.test(id) || isInPackage(id));
const isCommonJsFile = (id: string): boolean =>
  !isPrebundled(id) && inspector.exportsOf(id)?.format === 'commonjs';

function checkRequirable(id: string): void {
  if (isRunByVite(id) && !isCommonJsFile(id))
    throw cannotRequire(`${id} is an ES module that Vite runs, so it cannot be required.`);
}

const loader: Loader = {
  // Vitest lets an import of a name that does not exist give undefined.
  checksImportedNames: false,
  heedsEsModuleFlag: true,
  place(info) {
    if (!info.module) return placeViteModule(info);
    const file = idOfFile(info.module.filename);
    const isTestFile = file === followTestFile(file);
    return { file, context: contextOfModule(info.module), isTestFile: () => isTestFile };
  },
  refresh: interceptRequire,
  cannotCopy: isMockedByVitest,
  kindFor: (id) => (!isRunByVite(id) && isCommonJsFile(id) ? 'require' : 'import'),
  checkFresh() {},
  importIn: importThroughVite,
  requireIn(context, id, shared) {
    if (context.fresh?.target === id) checkRequirable(id);
    const owner = contextNeedingCopy(context, id);
    if (!owner) return shared();
    interceptRequire();
    if (/\.m[jt]s$/.test(id)) throw cannotRequireCopy(id);
    return requireCopy(owner, id);
  },
  requireReal(id) {
    checkRequirable(id);
    return requireShared(id);
  },
  beforeImport: beforeViteImport,
  duringImport() {},
};

/** Gives a generated module the exports of a copy of a CommonJS file, as Vitest would give those of the file itself. */
function fillFromCopy(namespace: object, id: string, instance: string): void {
  interceptRequire();
  const whole = requireCopy(coordinator.contextWith(readInstanceName(instance).context), id) as Bag;
  const define = (name: string, get: () => unknown): object =>
    Object.defineProperty(namespace, name, { get, enumerable: true, configurable: true });
  for (const name of Object.keys(Object(whole))) define(name, () => whole[name]);
  if (!whole?.__esModule || !('default' in whole)) define('default', () => whole);
}

/** Each test file's copy of the realm module calls this, and Node's cache makes it one runtime for all. */
export function start(encodedOptions: string, root: string): Realm {
  if (realm) return realm;
  // The pools `vmThreads` and `vmForks` give each test file a realm of its own.
  replaceEarlierRuntime();
  noteRunnersModules();
  const settings = settingsAt(root, decodeOptions(encodedOptions));
  const { api, runtime } = startRuntime({
    resolver,
    loader,
    inspector,
    setUp: { ...viteSetUp, overlookedFile: findingOverlooked(settings.skipReason) },
    runner: createVitestRunner(() => require('@liveseam/spies') as typeof Spies),
    // What Vitest gives for an import is a plain object or a proxy.
    system: { ...withImportMetaEnv(nodeSystem), isNamespace: () => undefined },
  });
  useTransport(transportInModuleRunner(root, runtime));
  compileCommonJs(settings, compiler);
  return (realm = keepRealm({ api, runtime, services: { serveStandIn, fillFromCopy } }));
}
