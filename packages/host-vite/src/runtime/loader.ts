// The part of the `Loader` role that is the same in Node and in a browser: placing files, and importing through Vite.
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
  routing,
  sharedContext,
  wasAnythingMocked,
} from '@liveseam/runtime';
import { readInstanceName } from '../ids';
import { isRouted } from '../messages';
import { NO_INSTANCE, type ViteFileInfo } from '../records';
import { throughServer, transport } from './connection';
import {
  explore,
  idAt,
  isMockedByVitest,
  knownOutline,
  learnFromFile,
  resolveOnServer,
  staticImportsOf,
} from './graph';
import { followTestFile, sharing } from './lifetimes';

/**
 * `vi.mock` loads a real module under its own id, for an automock or `importOriginal`. The server can reroute only the
 * imports of a copy, so a module that we mock may have run below this one. If so, this warns.
 */
function warnIfRealRanBelow(file: string): void {
  const below = new Set([file]);
  for (const id of below) {
    for (const [specifier, each] of staticImportsOf(id)) {
      const mock = mockFor(each, sharedContext(), id);
      if (!mock) below.add(each);
      if (!mock || moduleNeededBy(mock) === each) continue;
      const problem = `vi.mock() has loaded ${file}, and with it the real ${quote(specifier)}, which is mocked.`;
      return host().system.warn(failure('UNSUPPORTED', `${problem} Mock both with mock().`).message);
    }
  }
}

function place(info: FileInfo): Placement {
  const { file, instance } = info as FileInfo & ViteFileInfo;
  const running = followTestFile(file);
  learnFromFile(info as FileInfo & ViteFileInfo);
  if (isMockedByVitest(file) && instance === NO_INSTANCE && transport() === throughServer)
    warnIfRealRanBelow(file);
  const context = routing.contextWith(readInstanceName(instance).context);
  return { file, context, isTestFile: () => !context.fresh && file === running };
}

/**
 * Whether the plan must cover `import()` calls too. A module that outlives this test file, or this `importWith`, could
 * otherwise keep a mock that it imported lazily.
 */
const needsLazyImports = ({ fresh }: Context): boolean =>
  !!fresh || (sharing() === 'in turn' && wasAnythingMocked());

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
  const to = routing.destinationOf(context, id, importer);
  return !isRouted(to) && start ? { exports: await start() } : await transport().deliver(context, to);
}

async function importPath(caller: Caller, specifier: string, start?: StartImport): Promise<Loaded> {
  const { file, context } = caller;
  const id = idAt(specifier, file) ?? (await resolveOnServer({ resolve: specifier, from: file }));
  const leadsNowhere = isVirtualId(id) && !mockFor(id, context, file);
  return leadsNowhere && start ? { exports: await start() } : importRouted(context, id, file, start);
}

function beforeImport(caller: Caller, specifier: string, start?: StartImport): Promise<Loaded> | undefined {
  const isUntouched = !wasAnythingMocked() && !caller.context.fresh && sharing() !== 'in turn';
  if (specifier === 'liveseam' || (isUntouched && start)) return undefined;
  return importPath(caller, specifier, start);
}

export const viteLoader: Omit<Loader, 'requireReal'> = {
  place,
  beforeImport,
  importIn: (context, id, real) => importRouted(context, id, real ? null : undefined),
  cannotCopy: isMockedByVitest,
};
