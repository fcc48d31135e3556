// Fresh copies under Jest, whose only way to load a module again is to isolate the whole registry. What
// must stay shared is loaded beforehand and handed in as if it were a mock.
import { pathOf } from '@liveseam/node-system';
import { isInPackage, isVirtualId, type LoadKind, remember } from '@liveseam/protocol';
import {
  type Caller,
  type Context,
  copiesOf,
  type Edge,
  host,
  idsMockedIn,
  isLoadedIn,
  type Loaded,
  loadedIn,
  mocksOwnedBy,
  noteImported,
  noteLoaded,
  type Origin,
  ownerOf,
  planCopies,
  realEdges,
  rootContext,
  standInExports,
} from '@liveseam/runtime';
import { jest } from './globals';
import { currentIsolation, enterIsolation, type Isolation, loadingContext } from './isolation';
import { requireFrom } from './resolver';
import { importShared, refreshEntry, withoutEndedMock } from './stand-ins';
import { clearEntry, type Entry, hasUsersEntry, importById, requireById, setEntry } from './tables';

/** A load by which a copy reaches a module that is not copied now. */
type Crossing = Edge & { from: string };

/** By file: its calls of import() that have not settled. */
const importsUnderWay = new Map<string, Set<Promise<unknown>>>();
let queue: Promise<unknown> = Promise.resolve();

export function noteImportUnderWay({ file }: Caller, loading: Promise<unknown>): void {
  const own = remember(importsUnderWay, file, () => new Set());
  const forget = (): boolean => own.delete(loading);
  own.add(loading);
  loading.then(forget, forget);
}

const isCopy = (context: Context, id: string): boolean => ownerOf(context, id) !== rootContext;

function crossingsFrom(context: Context, start: string): Crossing[] {
  const crossings = [];
  const copies = new Set([start]);
  for (const from of copies) {
    for (const edge of realEdges(from, context)) {
      if (isCopy(context, edge.id) && !isLoadedIn(context, edge.id)) copies.add(edge.id);
      else if (!isVirtualId(edge.id)) crossings.push({ ...edge, from });
    }
  }
  return crossings;
}

/** Gives their exports by id, and adds to `entries`. */
function requireSharedAhead(
  context: Context,
  crossings: Crossing[],
  entries: Map<string, Entry>,
): Map<string, unknown> {
  const shared = new Map<string, unknown>();
  for (const { id, from, specifier, eager } of crossings) {
    const require = requireFrom(from);
    const copy = isCopy(context, id) ? loadedIn(context, id) : undefined;
    if (!eager && copy === undefined && !(pathOf(id) in require.cache)) continue;
    const exports: unknown = copy ?? require(specifier);
    shared.set(id, exports);
    // Compiled files ask us. An entry is for the others, and must not take the place of a jest.mock().
    const mayBeUncompiled =
      from.endsWith('.cjs') || isInPackage(from) || !host().inspector.outlineOf(from, false);
    const isReal = copy !== undefined || require.cache[pathOf(id)]?.exports === exports;
    if (mayBeUncompiled && isReal) entries.set(id, { ...entries.get(id), require: () => exports });
  }
  return shared;
}

async function importSharedAhead(
  context: Context,
  crossings: Crossing[],
  from: Origin,
): Promise<Map<string, Entry>> {
  const entries = new Map<string, Entry>();
  for (const { id, eager } of crossings) {
    const known = loadedIn(context, id);
    if ((!eager && known === undefined) || hasUsersEntry(id)) continue;
    const exports = isCopy(context, id)
      ? known
      : noteImported(id, context, from, await importShared(id, true)).exports;
    entries.set(id, {
      import: () => standInExports(Object.keys(exports as object), exports, { id, target: exports }),
    });
  }
  return entries;
}

/** Fills Jest's tables for the copy. Gives the function that ends the isolation and puts them back. */
function beginIsolation(isolation: Isolation, entries: Map<string, Entry>): () => void {
  const { context } = isolation;
  const refreshAll = (): void => new Set([...idsMockedIn(context), ...entries.keys()]).forEach(refreshEntry);
  const leave = enterIsolation(isolation);
  refreshAll();
  const own = [...entries].filter(([id]) => mocksOwnedBy(context, id).length === 0);
  for (const [id, entry] of own) setEntry(id, entry);
  return () => {
    for (const [id, entry] of own) clearEntry(id, entry);
    leave();
    refreshAll();
  };
}

function requireCopy(context: Context, id: string): unknown {
  const owner = ownerOf(context, id);
  const exports = requireById(id);
  noteLoaded(owner, id, exports);
  return exports;
}

export function requireIn(context: Context, id: string, shared: () => unknown): unknown {
  if (context === rootContext) return withoutEndedMock(id, shared());
  const isolation = currentIsolation();
  if (isolation?.shared.has(id)) return isolation.shared.get(id);
  if (!copiesOf(context).has(id)) planCopies(context, id);
  if (!isCopy(context, id)) return shared();
  if (isolation) return requireCopy(context, id);
  if (isLoadedIn(context, id)) return loadedIn(context, id);

  const entries = new Map<string, Entry>();
  const end = beginIsolation(
    { context, shared: requireSharedAhead(context, crossingsFrom(context, id), entries) },
    entries,
  );
  try {
    jest.isolateModules(() => void requireCopy(context, id));
  } finally {
    end();
  }
  return loadedIn(context, id);
}

async function isolateImport(context: Context, id: string): Promise<Loaded> {
  if (isLoadedIn(context, id)) return { exports: loadedIn(context, id) };
  const crossings = crossingsFrom(context, id);
  const by = (kind: LoadKind): Crossing[] => crossings.filter((each) => each.kind === kind);
  const entries = await importSharedAhead(context, by('import'), { file: id });
  // An import that is under way would finish inside the isolation.
  await Promise.allSettled(importsUnderWay.get(context.fresh!.caller) ?? []);

  const isolation: Isolation = { context, shared: requireSharedAhead(context, by('require'), entries) };
  let result: Loaded | undefined;
  const end = beginIsolation(isolation, entries);
  isolation.ended = jest
    .isolateModulesAsync(async () => void (result = await importById(id, host().inspector.mayBeThenable(id))))
    .finally(end);
  await isolation.ended;
  return noteImported(id, context, { file: id }, result!);
}

export function importCopy(context: Context, id: string): Promise<Loaded> {
  // A top-level await in one of the copies that are loading now.
  if (loadingContext() === context) return importById(id);
  const result = queue.then(() => isolateImport(context, id));
  queue = result.catch(() => {});
  return result;
}
