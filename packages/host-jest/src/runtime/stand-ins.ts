// Keeps an entry in Jest's tables for each mocked module, which asks the registry whenever Jest calls it.
import { manualMockOf, pathOf } from '@liveseam/node-system';
import { isFileId, isVirtualId, remember, remove } from '@liveseam/protocol';
import {
  compiledPath,
  entryFor,
  importStandIn,
  type Loaded,
  type Mock,
  mockInAnyScope,
  moduleNeededBy,
  type Origin,
  requireStandIn,
  rootContext,
  standInExports,
  standInNames,
  tryResolve,
} from '@liveseam/runtime';
import type { jest } from './globals';
import { currentIsolation, loadingContext } from './isolation';
import { isNativeEsm, requireFrom } from './resolver';
import { inspector } from './set-up';
import {
  checkCanUnmock,
  clearEntry,
  clearUsersEntries,
  type Entry,
  importById,
  requireById,
  setEntry,
} from './tables';

const entries = new Map<string, Entry>();
/** The ids that have had an entry, which Jest 29 keeps for good. */
const handedOut = new Set<string>();
/** By id, for packages with a manual mock: the stand-in that Jest has got, and keeps. */
const keptByJest = new Map<string, { standIn: unknown; manualMock: string }>();
/** The real modules that we are importing. */
const importingReal: string[] = [];

/** Jest's tables know nothing of scopes or of importers, so any mock that someone may see gets the place. */
const answering = (id: string): Mock | undefined => mockInAnyScope(id, loadingContext());

/** The file in a `__mocks__` folder that Jest by itself gives for a package's name. */
function jestsManualMock(name: string, id: string, from: Origin): string | undefined {
  // Jest resolves a name to that file from a place where the package is not installed, unless NODE_PATH leads to it.
  const found = tryResolve(name, { file: id.replace(/\/.*/, '/nowhere.js') }, 'require');
  const isPackage = found !== undefined && !found.includes('/__mocks__/');
  const manualMock = isPackage ? manualMockOf(id, name, from) : found;
  return manualMock?.includes(`/__mocks__/${name.replace(/\.\w+$/, '')}`) ? manualMock : undefined;
}

function packageNameOf({ specifier, owner, from = owner, ids }: Mock, id: string): Entry['byName'] {
  if (id !== ids[0] || !isFileId(id) || !/^[@\w]/.test(specifier) || isFileId(specifier)) return undefined;
  const name = compiledPath(owner, specifier);
  const manualMock = jestsManualMock(name, id, from);
  if (manualMock === undefined) return undefined;
  return { name, manualMock, jest: (requireFrom(from.file)('@jest/globals') as { jest: typeof jest }).jest };
}

function createEntry(id: string, first: Mock): Entry {
  handedOut.add(id);
  const forImport = (): object => {
    const mock = answering(id);
    return mock ? importStandIn(mock, id) : standInExports(standInNames(id, undefined), undefined, { id });
  };
  const byName = packageNameOf(first, id);
  const forRequire = (): unknown => {
    const mock = answering(id);
    if (!mock) return requireById(id);
    const standIn = requireStandIn(mock);
    const isReal = standIn === require.cache[pathOf(id)]?.exports;
    if (byName && !isReal && !currentIsolation())
      keptByJest.set(id, { standIn, manualMock: byName.manualMock });
    return standIn;
  };
  return { require: forRequire, import: isNativeEsm() ? forImport : undefined, byName };
}

/** Jest keeps giving a package's stand-in once it has had it. Where the mock has ended, the manual mock is due again. */
export function withoutEndedMock(id: string, exports: unknown): unknown {
  const kept = keptByJest.get(id);
  return kept && kept.standIn === exports ? requireById(kept.manualMock) : exports;
}

/** Jest 29 cannot take an entry back, so none is made while the real module has yet to be imported. */
const mayHaveEntry = (mock: Mock): boolean =>
  mock.status === 'done' || mock.kind === 'require' || moduleNeededBy(mock) === undefined;

export function refreshEntry(id: string): void {
  const mock = importingReal.includes(id) ? undefined : answering(id);
  const old = entries.get(id);
  const hoisted = entryFor(id, rootContext);
  const unmocking = hoisted?.recipe.kind === 'real' ? hoisted : undefined;
  try {
    const entry = mock && mayHaveEntry(mock) && remember(entries, id, () => createEntry(id, mock));
    if (entry) setEntry(id, entry);
    else if (old && entries.delete(id)) clearEntry(id, old);
    else if (unmocking) clearUsersEntries(id);
    const byName = unmocking && !mock ? packageNameOf(unmocking, id) : undefined;
    byName?.jest.dontMock(byName.name);
  } catch (error) {
    // moduleNameMapper rejects a path that leads nowhere. Compiled CommonJS asks us, not Jest.
    if (!isVirtualId(id)) throw error;
  }
}

export function renewEntries(): void {
  for (const id of [...entries.keys()]) if (entries.delete(id)) refreshEntry(id);
}

/** An import outside any isolation. With `real`, past our entry. */
export async function importShared(id: string, real: boolean): Promise<Loaded> {
  const mayBeThenable = inspector.mayBeThenable(id);
  if (real && handedOut.has(id)) checkCanUnmock('loading the real module behind a mock');
  if (!real || !entries.has(id)) return importById(id, mayBeThenable);
  importingReal.push(id);
  refreshEntry(id);
  try {
    return await importById(id, mayBeThenable);
  } finally {
    remove(importingReal, id);
    refreshEntry(id);
  }
}
