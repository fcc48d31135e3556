// Loads stand-ins, copies and real modules. Under Bun a query makes a copy of any module, CommonJS too.
import { formatOf, interceptRequire, requireShared, requiringCopies } from '@liveseam/commonjs';
import { pathOf } from '@liveseam/node-system';
import { isFileId } from '@liveseam/protocol';
import { contextAt, importRouted, publishRoutes, routeImport, urlIn } from '@liveseam/routing';
import {
  type Caller,
  type Context,
  host,
  type Loaded,
  type Loader,
  mockFor,
  tryResolve,
} from '@liveseam/runtime';
import { pathOfUrl, urlOfPath } from './bun';
import { noteImportCall } from './importers';
import { watchFile } from './load-file';
import { placeFile } from './test-files';

const contextOf = ({ filename }: NodeJS.Module): Context => contextAt(urlOfPath(filename));

const loadCopy = (owner: Context, id: string): unknown => requireShared(pathOfUrl(urlIn(owner, id, null)));

function beforeImport(from: Caller, specifier: string): Promise<Loaded> | undefined {
  const { context, file, meta, info } = from;
  // Bun shows no plugin an `import()` of a built-in that lacks its `node:`.
  const id = tryResolve(specifier, from, 'import');
  if (id?.startsWith('node:') && mockFor(id, context, file)) return importRouted(context, id, false);
  const loading = routeImport(from, specifier);
  if (!loading) noteImportCall(meta?.url ?? urlOfPath(info.module!.filename));
  return loading;
}

export const loader: Loader = {
  heedsEsModuleFlag: true,
  place: placeFile,
  importIn: importRouted,
  requireIn: requiringCopies(loadCopy, contextOf),
  requireReal: requireShared,
  beforeImport,
  kindFor: (id) => (formatOf(id) === 'commonjs' ? 'require' : 'import'),

  refresh(id) {
    interceptRequire(contextOf);
    publishRoutes();
    // A mock is checked against the exports of its file, which may never load.
    if (isFileId(id) && host().inspector.exportsOf(id)) watchFile(pathOf(id));
  },
};
