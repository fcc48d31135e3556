// Keeps an entry in Jest's tables of mocks for each module that Liveseam mocks. The entry's factory asks our registry
// for the current mock when Jest calls it.
import { pathOf } from '@liveseam/node-system';
import { isVirtualId, remember, remove } from '@liveseam/protocol';
import {
  compiledPath,
  entryFor,
  importStandIn,
  type Loaded,
  type Mock,
  mockInAnyScope,
  moduleNeededBy,
  requireStandIn,
  rootContext,
} from '@liveseam/runtime';
import type { jest } from './globals';
import { currentIsolation, loadingContext } from './isolation';
import { isNativeEsm, jestsManualMock, requireFrom } from './resolver';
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
/** The ids that have ever had an entry. Jest 29 cannot remove one from its table for `import`. */
const handedOut = new Set<string>();
/** For each package that has a file in `__mocks__`: the stand-in that we gave Jest, which Jest has cached. */
const keptByJest = new Map<string, { standIn: unknown; manualMock: string }>();
/** The ids of the real modules that we are importing. Their entries are removed for that time. */
const importingReal: string[] = [];

/** Jest's tables are the same for every async flow, so a module needs an entry if any flow sees a mock of it. */
const answering = (id: string): Mock | undefined => mockInAnyScope(id, loadingContext());

function packageNameOf({ specifier, owner, from = owner, ids }: Mock, id: string): Entry['byName'] {
  if (id !== ids[0]) return undefined;
  const name = compiledPath(owner, specifier);
  const manualMock = jestsManualMock(name, id, from);
  if (manualMock === undefined) return undefined;
  return { name, manualMock, jest: (requireFrom(from.file)('@jest/globals') as { jest: typeof jest }).jest };
}

function createEntry(id: string, first: Mock): Entry {
  handedOut.add(id);
  const forImport = (): object => importStandIn(answering(id), id);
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

/** Jest goes on giving a package's cached stand-in after our mock has ended. This gives the manual mock again. */
export function withoutEndedMock(id: string, exports: unknown): unknown {
  const kept = keptByJest.get(id);
  return kept && kept.standIn === exports ? requireById(kept.manualMock) : exports;
}

/** Jest 29 cannot remove an entry, so add none while the mock has yet to import its real module. */
const mayHaveEntry = (mock: Mock): boolean =>
  mock.status === 'done' || mock.kind === 'require' || moduleNeededBy(mock) === undefined;

/** Adds or removes a module's entry, to match the mocks that it has now. */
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
    // Jest throws if moduleNameMapper sends a virtual path to a missing file. Compiled CommonJS works without the
    // entry, because it asks our registry first.
    if (!isVirtualId(id)) throw error;
  }
}

export function renewEntries(): void {
  for (const id of [...entries.keys()]) if (entries.delete(id)) refreshEntry(id);
}

/** Imports the shared instance of a module. With `real`, our entry is removed until the import has finished. */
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
