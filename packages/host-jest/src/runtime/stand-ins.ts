// Keeps an entry in Jest's tables for each mocked module, which asks the registry whenever Jest calls it.
import { isFileId, isVirtualId, remember, remove } from '@liveseam/protocol';
import {
  compiledPath,
  entryFor,
  host,
  importStandIn,
  isBypassed,
  variesByFlow,
  type Loaded,
  type Mock,
  mockFor,
  mocksInPlace,
  moduleNeededBy,
  requireStandIn,
  rootContext,
  standInExports,
  standInNames,
} from '@liveseam/runtime';
import { loadingContext } from './isolation';
import { isNativeEsm } from './resolver';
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
/** The real modules that we are importing. */
const importingReal: string[] = [];

/** Jest's tables know nothing of scopes or of importers, so any mock that someone may see gets the place. */
function answering(id: string): Mock | undefined {
  const context = loadingContext();
  const isScopedMock = (mock: Mock): boolean => variesByFlow(mock) && mock.recipe.kind !== 'real';
  return (
    mockFor(id, context, context.fresh?.target) ??
    (isBypassed(id) ? undefined : mocksInPlace(id).findLast(isScopedMock))
  );
}

function packageNameOf({ specifier, owner, ids }: Mock, id: string): Entry['byName'] {
  const jest = (owner.meta as Entry['byName'])?.jest;
  const isPackageName = id === ids[0] && isFileId(id) && /^[@\w]/.test(specifier) && !isFileId(specifier);
  return jest && isPackageName ? { name: compiledPath(owner, specifier), jest } : undefined;
}

function createEntry(id: string, first: Mock): Entry {
  handedOut.add(id);
  const forImport = (): object => {
    const mock = answering(id);
    return mock ? importStandIn(mock, id) : standInExports(standInNames(id, undefined), undefined, { id });
  };
  const forRequire = (): unknown => {
    const mock = answering(id);
    return mock ? requireStandIn(mock) : requireById(id);
  };
  return {
    require: forRequire,
    import: isNativeEsm() ? forImport : undefined,
    byName: packageNameOf(first, id),
  };
}

/** Jest 29 cannot take an entry back, so none is made while the real module has yet to be imported. */
const mayHaveEntry = (mock: Mock): boolean =>
  mock.status === 'done' || mock.kind === 'require' || moduleNeededBy(mock) === undefined;

export function refreshEntry(id: string): void {
  const mock = importingReal.includes(id) ? undefined : answering(id);
  const old = entries.get(id);
  try {
    if (mock && mayHaveEntry(mock))
      setEntry(
        id,
        remember(entries, id, () => createEntry(id, mock)),
      );
    else if (old && entries.delete(id)) clearEntry(id, old);
    else if (entryFor(id, rootContext)?.recipe.kind === 'real') clearUsersEntries(id);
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
  const boxed = host().inspector.mayBeThenable(id);
  if (real && handedOut.has(id)) checkCanUnmock('loading the real module behind a mock');
  if (!real || !entries.has(id)) return importById(id, boxed);
  importingReal.push(id);
  refreshEntry(id);
  try {
    return await importById(id, boxed);
  } finally {
    remove(importingReal, id);
    refreshEntry(id);
  }
}
