// Loads stand-ins, copies and real modules. Under Bun a query makes a copy of any module, CommonJS too.
import { formatOf, interceptRequire, requireShared, requiringCopies } from '@liveseam/commonjs';
import { pathOf } from '@liveseam/node-system';
import { attempt, codedError, isFileId } from '@liveseam/protocol';
import { contextAt, importRouted, moduleIdOf, publishRoutes, routeImport, urlIn } from '@liveseam/routing';
import { type Caller, type Context, type Loaded, type Loader, mockFor, tryResolve } from '@liveseam/runtime';
import { pathOfUrl, urlOfPath } from './bun';
import { noteImportCall } from './importers';
import { inspector, watchFile } from './load-file';

const contextOf = ({ filename }: NodeJS.Module): Context => contextAt(urlOfPath(filename));

const loadCopy = (owner: Context, id: string): unknown => requireShared(pathOfUrl(urlIn(owner, id, null)));

interface Engine {
  codeCoverageForFile(file: string, ignoresMap: boolean): string;
}

/**
 * Bun reads no source map from a plugin. Its coverage would count the lines that we add as covered lines of the source,
 * and would list each copy as a file of its own. So this throws if coverage is on.
 */
function refuseCoverage(file: string): void {
  // A preload can see neither Bun's flags nor its config. But this undocumented function throws unless Bun is
  // measuring.
  const report = (): string =>
    (process.getBuiltinModule('bun:jsc') as Engine).codeCoverageForFile(file, true);
  if (attempt(report) === undefined) return;
  const problem = `Bun's coverage of ${file} would be wrong, as for any file that a plugin changes.`;
  const remedy = 'Measure it without the preload, on the tests that mock nothing.';
  throw codedError('COVERAGE_UNMAPPED', `${problem} ${remedy}`);
}

function beforeImport(from: Caller, specifier: string): Promise<Loaded> | undefined {
  const { context, file, meta, info } = from;
  // Bun calls no plugin for `import('fs')`, without `node:`, so a mocked built-in is loaded from here.
  const id = tryResolve(specifier, from, 'import');
  if (id?.startsWith('node:') && mockFor(id, context, file)) return importRouted(context, id, false);
  const loading = routeImport(from, specifier);
  if (!loading) noteImportCall(meta?.url ?? urlOfPath(info.module!.filename));
  return loading;
}

export const loader: Loader = {
  heedsEsModuleFlag: true,
  importIn: importRouted,
  requireIn: requiringCopies(loadCopy, contextOf),
  requireReal: requireShared,
  beforeImport,
  kindFor: (id) => (formatOf(id) === 'commonjs' ? 'require' : 'import'),

  place({ meta, module }) {
    const url = module ? urlOfPath(module.filename) : meta!.url;
    const [file, context] = [moduleIdOf(url), contextAt(url)];
    refuseCoverage(pathOfUrl(url));
    return { file, context, isTestFile: () => file === context.testFile };
  },

  refresh(id) {
    interceptRequire(contextOf);
    publishRoutes();
    // The mock is checked against the real file's exports, so `--watch` must see that file although it never loads.
    if (isFileId(id) && inspector.exportsOf(id)) watchFile(pathOf(id));
  },
};
