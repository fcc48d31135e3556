// Loads stand-ins, copies and real modules. Under Bun a query makes a copy of any module, CommonJS too.
import { contextNeedingCopy, interceptRequireWith, requireShared } from '@liveseam/commonjs';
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
import { noteImportCall } from './importers';
import { watchFile } from './load-file';
import { pathOfUrl, urlOfPath } from './paths';
import { placeFile } from './test-files';

const intercept = (): void => interceptRequireWith(({ filename }) => contextAt(urlOfPath(filename)));

function requireIn(context: Context, id: string, shared: () => unknown): unknown {
  const owner = contextNeedingCopy(context, id);
  if (!owner) return shared();
  intercept();
  return requireShared(pathOfUrl(urlIn(owner, id, null)));
}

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
  checksImportedNames: true,
  heedsEsModuleFlag: true,
  place: placeFile,
  importIn: importRouted,
  requireIn,
  requireReal: requireShared,
  beforeImport,
  duringImport() {},
  checkFresh() {},

  refresh(id) {
    intercept();
    publishRoutes();
    // A mock is checked against the exports of its file, which may never load.
    if (isFileId(id) && host().inspector.exportsOf(id)) watchFile(pathOf(id));
  },

  kindFor(id) {
    const { inspector } = host();
    return (inspector.outlineOf(id, true) ?? inspector.exportsOf(id))?.format === 'commonjs'
      ? 'require'
      : 'import';
  },
};
