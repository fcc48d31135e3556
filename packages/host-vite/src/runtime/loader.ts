// Imports through Vite. All hoisted mocks are the root context's, since Vitest runs one test file at a time in a realm.
import { type FileInfo, isVirtualId, quote, type StartImport } from '@liveseam/protocol';
import {
  type Caller,
  type Context,
  failure,
  host,
  type Loaded,
  type Loader,
  mockFor,
  moduleNeededBy,
  type Placement,
  rootContext,
  wasAnythingMocked,
} from '@liveseam/runtime';
import { NO_INSTANCE, type ViteFileInfo } from '../messages';
import { unpack } from '../packed';
import { isMockedByVitest, knownId, knownOutline, learn, noteRecord } from './facts';
import { idAt, importsOf } from './imports';
import { endTestFile, startTestFile } from './lifetimes';
import { contextOfInstance, noteRunsUnrouted, planOrder, startNextTestFile } from './plan-routes';
import { throughServer } from './server-line';
import { looksBelowLazyImports } from './shared-realm';
import { ask, explore, transport } from './transport';
import { isIsolated, runningTestFile } from './vitest-worker';

let testFile: string | undefined;

/** A file starts to run. Gives the test file that Vitest is at. */
export function followTestFile(file: string): string | undefined {
  const running = runningTestFile() ?? testFile;
  if (testFile !== undefined && running !== testFile) {
    endTestFile();
    startNextTestFile();
    transport().forgetOrders();
  }
  if (file === running) startTestFile();
  return (testFile = running);
}

/** Where the server applies the routes, nothing can lead the imports of a module that `vi.mock` loads to our mocks. */
function warnIfRealRanBelow(file: string): void {
  const below = new Set([file]);
  for (const id of below) {
    for (const [specifier, each] of importsOf(id, 'static')) {
      const mock = mockFor(each, rootContext, id);
      if (!mock) below.add(each);
      if (!mock || moduleNeededBy(mock) === each) continue;
      const problem = `vi.mock() has loaded ${file}, and with it the real ${quote(specifier)}, which is mocked.`;
      return host().system.warn(failure('UNSUPPORTED', `${problem} Mock both with mock().`).message);
    }
  }
}

export function placeViteModule(info: FileInfo): Placement {
  const { file, record, mentioned, instance } = info as FileInfo & ViteFileInfo;
  const running = followTestFile(file);
  noteRecord(file, record);
  if (mentioned) learn(unpack(mentioned));
  if (instance === NO_INSTANCE) noteRunsUnrouted(file);
  if (isMockedByVitest(file) && instance === NO_INSTANCE && transport() === throughServer)
    warnIfRealRanBelow(file);
  const context = contextOfInstance(instance) ?? rootContext;
  return { file, context, isTestFile: () => context === rootContext && file === running };
}

const needsLazyImports = (context: Context): boolean => context !== rootContext || looksBelowLazyImports();

/** `importer` is null for the real module, whatever is mocked. */
async function importRouted(
  context: Context,
  id: string,
  importer: string | undefined | null,
  start?: StartImport,
): Promise<Loaded> {
  if (importer === null || !mockFor(id, context, importer)) await explore(id, needsLazyImports(context));
  if (context.fresh?.target === id && !knownOutline(id)) {
    const problem = `Vite does not compile ${id}, so a copy of it could not see any mock.`;
    throw failure('UNSUPPORTED', `${problem} If it is a package, name it in the plugin's "include" option.`);
  }
  const order = planOrder(context, id, importer);
  const isPlain = 'id' in order.load && !order.load.instance;
  return isPlain && start ? { exports: await start() } : await transport().deliver(order);
}

async function importPath(caller: Caller, specifier: string, start?: StartImport): Promise<Loaded> {
  const { file, context } = caller;
  if (knownId(specifier, file) === undefined)
    await ask({ explore: { specifier, from: file }, lazy: needsLazyImports(context) });
  const id = idAt(specifier, file);
  const leadsNowhere = isVirtualId(id) && !mockFor(id, context, file);
  return leadsNowhere && start ? { exports: await start() } : importRouted(context, id, file, start);
}

export const importThroughVite: Loader['importIn'] = (context, id, real) =>
  importRouted(context, id, real ? null : undefined);

export const beforeViteImport: Loader['beforeImport'] = (caller, specifier, start) => {
  const isUntouched = !wasAnythingMocked() && caller.context === rootContext && isIsolated();
  return specifier === 'liveseam' || (isUntouched && start)
    ? undefined
    : importPath(caller, specifier, start);
};
