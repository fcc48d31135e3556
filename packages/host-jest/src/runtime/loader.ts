// The `Loader` role. Jest loads the modules, and this steps in where an import must get a stand-in or a copy.
import { idOfFile, idOfUrl } from '@liveseam/node-system';
import { isVirtualId, virtualId } from '@liveseam/protocol';
import {
  type Context,
  importStandIn,
  type Loaded,
  type Loader,
  type Mock,
  mockFor,
  ownerOf,
  planCopies,
  rootContext,
  tryResolve,
} from '@liveseam/runtime';
import { importCopy, noteImportUnderWay, requireIn } from './fresh-copies';
import { runningTestFile } from './globals';
import { afterIsolation, currentIsolation, loadingContext } from './isolation';
import { isNativeEsm, noteNativeEsm } from './resolver';
import { importShared, refreshEntry, renewEntries } from './stand-ins';
import { checkCanIsolate, checkCanUnmock, importById, requireById } from './tables';

const standInFor = (mock: Mock, id: string): Promise<Loaded> =>
  Promise.resolve().then(() => ({ exports: importStandIn(mock, id) }));

function importIn(context: Context, id: string, real: boolean): Promise<Loaded> {
  const mock = real || context === rootContext ? undefined : mockFor(id, context, context.fresh?.target);
  if (mock) return standInFor(mock, id);
  if (planCopies(context, id) !== rootContext) return importCopy(context, id);
  return currentIsolation()?.context === context
    ? importById(id)
    : afterIsolation(() => importShared(id, real || context !== rootContext));
}

export const loader: Loader = {
  refresh: refreshEntry,
  importIn,
  requireIn,
  requireReal: requireById,
  duringImport: noteImportUnderWay,

  place({ meta, module }) {
    if (meta && !isNativeEsm()) {
      noteNativeEsm(meta);
      // A CommonJS set-up file may have mocked already, for `require` alone.
      renewEntries();
    }
    const file = module ? idOfFile(module.filename) : idOfUrl(meta!.url);
    const context = ownerOf(loadingContext(), file);
    const isTestFile = context === rootContext && file === runningTestFile();
    return { file, context, isTestFile: () => isTestFile };
  },

  kindFor: (_, { kind, file }) =>
    kind === 'import' || (isNativeEsm() && file.endsWith('.cjs')) ? 'import' : 'require',

  checkFresh(kind) {
    checkCanIsolate();
    if (kind === 'import') checkCanUnmock('importWith()');
  },

  beforeImport(caller, specifier) {
    const { context, file } = caller;
    if (context === rootContext && !currentIsolation()?.ended) return undefined;
    const id = tryResolve(specifier, caller, 'import') ?? virtualId(specifier, file);
    const mock = mockFor(id, context, file);
    if (mock) return standInFor(mock, id);
    return isVirtualId(id) ? undefined : importIn(context, id, context !== rootContext);
  },
};
