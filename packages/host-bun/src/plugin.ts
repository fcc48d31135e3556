// Our plugin for Bun's module loader: it compiles files, and applies the runtime's routes.
import { idOfFile, nodeSystem } from '@liveseam/node-system';
import { attempt, quote, SELF_SPECIFIER } from '@liveseam/protocol';
import { moduleIdOf, placeTestFile, routeTestFile, sendRoutesTo } from '@liveseam/routing';
import { BOX, BOX_SPECIFIER, boxSource, Router, STAND_IN } from '@liveseam/routing/hooks';
import { coordinator, failure, testFiles } from '@liveseam/runtime';
import {
  bun,
  fileOf,
  pathOfUrl,
  type PluginBuilder,
  type Resolved,
  type ResolveRequest,
  urlOfPath,
} from './bun';
import { importerUrl, INTRODUCTION, noteIntroduction } from './importers';
import { AS_TEXT, compiler, deferImportsOf, inspector, loadFile } from './load-file';
import { isOurQuestion, resolveImport } from './resolver';
import { forgetInstances, noteResolved } from './runner/own-module-mocks';

const { join } = process.getBuiltinModule('node:path');

const OUR_SCHEME = 'liveseam:';
/** The path of each module that we generate starts with this, which keeps it out of Bun's coverage report. */
const AS_PACKAGE = '/node_modules/';
const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx)(\?.*)?$/;
const ENTRIES = new Map([
  ['liveseam', join(__dirname, 'index.registered.mjs')],
  ['liveseam/runtime', join(__dirname, 'liveseam-runtime.registered.mjs')],
]);

const router = new Router();

const answer = (url: string): Resolved =>
  url.startsWith(OUR_SCHEME)
    ? { namespace: 'liveseam', path: url.replace(OUR_SCHEME, AS_PACKAGE) }
    : { path: pathOfUrl(url) };

/**
 * Whether a script is imported `with { type: 'text' }` or `'file'`. Bun does not tell a plugin of the attribute, and
 * would run the code that we load. So the attribute is read from the importer's outline.
 */
function isImportedAsData(specifier: string, importer: string, url: string): boolean {
  // Reading an uncompiled importer costs a parse, which is needed only if we would compile the imported script.
  const isLoadedByUs = compiler.skipReason(fileOf(pathOfUrl(url))) === undefined;
  const { dependencies = [], computedTypes = [] } =
    inspector.outlineOf(idOfFile(importer), isLoadedByUs) ?? {};
  const written = dependencies.filter((each) => each.specifier === specifier && each.kind === 'import');
  const types = written.length > 0 ? written.map(({ type }) => type) : computedTypes;
  const isData = (type: unknown): boolean => type === 'text' || type === 'file';
  if (!types.some((type) => isData(type) || type === '')) return false;
  if (types.every(isData)) return true;
  const problem = `${importer} may import ${quote(specifier)} both as a module and as data, and gets the module for both.`;
  nodeSystem.warn(failure('UNSUPPORTED', `${problem} For the data, add ${AS_TEXT} to the path.`).message);
  return false;
}

/** Undefined where the import leads to the shared module, which Bun then finds by itself. */
function route(specifier: string, parentUrl: string, importer: string): string | undefined {
  const real = attempt(() => resolveImport(specifier, idOfFile(importer)));
  if (real === undefined) return router.routeVirtual(specifier, parentUrl);
  const url = router.route(real, parentUrl);
  noteResolved(pathOfUrl(url));
  if (SOURCE_FILE.test(url) && isImportedAsData(specifier, importer, real))
    return real.replace(/(\?.*)?$/, AS_TEXT);
  return url === real ? undefined : url;
}

/** A file that Bun loads itself has no importer, or under `--isolate=modules` a made-up one. */
const isLoadedByBun = ({ importer }: ResolveRequest): boolean =>
  importer === '' || importer.endsWith('[module-graph]');

const isTestFile = (request: ResolveRequest): boolean =>
  isLoadedByBun(request) && request.kind === 'import-statement' && request.path === bun.main;

/** Bun runs one test file after another in one process, so each gets its own context before its imports resolve. */
function openTestFile(path: string): void {
  const url = urlOfPath(path);
  const id = moduleIdOf(url);
  testFiles.closeFiles();
  forgetInstances();
  const context = testFiles.openFile(id);
  coordinator.moveTo(id);
  placeTestFile(url, context);
  if (routeTestFile(url, context)) deferImportsOf(path);
}

function resolve(specifier: string, request: ResolveRequest): Resolved | undefined {
  const { importer, kind } = request;
  if (isTestFile(request) && !isOurQuestion()) openTestFile(specifier);
  if (specifier.startsWith(INTRODUCTION)) {
    noteIntroduction(specifier);
    return answer(INTRODUCTION);
  }
  if (specifier.startsWith(OUR_SCHEME)) return answer(specifier.replace(AS_PACKAGE, ''));
  if (specifier.startsWith(BOX_SPECIFIER)) return answer(specifier.replace(BOX_SPECIFIER, BOX));
  // A `require` needs no route here, since `interceptRequire` has dealt with it.
  if (isLoadedByBun(request) || isOurQuestion() || kind.startsWith('require')) return undefined;
  if (ENTRIES.has(specifier)) return { path: ENTRIES.get(specifier)! };
  const parentUrl = importerUrl(importer, kind === 'import-statement');
  if (specifier === SELF_SPECIFIER) return answer(parentUrl);
  const url = route(specifier, parentUrl, importer);
  return url === undefined ? undefined : answer(url);
}

function generate(url: string): string {
  if (url.startsWith(STAND_IN)) return router.standInSource(url);
  return url.startsWith(BOX) ? boxSource(url) : 'export {};';
}

/**
 * Bun loads a file with the first plugin that answers, and the user's plugins must still get their files. But ours is
 * registered first. So our first hook serves only the preloads. At the first test file it stops answering, and we
 * register another hook, which comes after the user's.
 */
function loadAfterOtherPlugins(builder: PluginBuilder): void {
  let arePreloadsDone = false;
  builder.onLoad({ filter: SOURCE_FILE }, ({ path }) => (arePreloadsDone ? undefined : loadFile(path)));
  builder.onResolve({ filter: SOURCE_FILE }, (request) => {
    if (arePreloadsDone || !isTestFile(request)) return undefined;
    arePreloadsDone = true;
    bun.plugin({
      name: 'liveseam, last',
      setup: (last) => last.onLoad({ filter: SOURCE_FILE }, ({ path }) => loadFile(path)),
    });
    return undefined;
  });
}

export function setUpPlugin(builder: PluginBuilder): void {
  sendRoutesTo((routes) => router.update(routes));
  builder.onResolve({ filter: /./ }, (request) => resolve(request.path, request));
  for (const namespace of ['liveseam', 'node', 'bun'])
    builder.onResolve({ filter: /./, namespace }, (request) =>
      resolve(`${namespace}:${request.path}`, request),
    );
  loadAfterOtherPlugins(builder);
  builder.onLoad({ filter: /./, namespace: 'liveseam' }, ({ path }) => ({
    contents: generate(path.replace(AS_PACKAGE, OUR_SCHEME)),
    loader: 'js',
  }));
}
