// Loads the copies of `importWith` and `requireWith`. Jest's only way to load a module again is `isolateModules`, which
// loads everything again. So we load the modules that must stay shared beforehand, and hand them to the isolated code
// as if they were mocks.
import { pathOf } from '@liveseam/node-system';
import { isInPackage, isVirtualId, type LoadKind, remember } from '@liveseam/protocol';
import {
  type Caller,
  type Context,
  type Edge,
  entryFor,
  idsMockedIn,
  instancesOf,
  type Loaded,
  mockFor,
  nodeOf,
  noteImported,
  type Origin,
  ownerOf,
  planCopies,
  rootContext,
  standInExports,
} from '@liveseam/runtime';
import { jest } from './globals';
import { currentIsolation, enterIsolation, type Isolation, loadingContext } from './isolation';
import { requireFrom } from './resolver';
import { inspector } from './set-up';
import { importShared, refreshEntry, withoutEndedMock } from './stand-ins';
import { clearEntry, type Entry, hasUsersEntry, importById, requireById, setEntry } from './tables';

/** An import or a `require` in a copy, of a module that will not load inside the isolation. */
type SharedEdge = Edge & { from: string };

/** Entries for Jest's tables of mocks, by id. */
type Entries = Map<string, Entry>;

/** For each file: its calls of `import()` that have not settled. */
const importsUnderWay = new Map<string, Set<Promise<unknown>>>();
/** Jest allows one isolation at a time, so each `importWith` waits for the one before. */
let queue: Promise<unknown> = Promise.resolve();

export function noteImportUnderWay({ file }: Caller, loading: Promise<unknown>): void {
  const own = remember(importsUnderWay, file, () => new Set());
  const forget = (): boolean => own.delete(loading);
  own.add(loading);
  loading.then(forget, forget);
}

const isCopy = (context: Context, id: string): boolean => ownerOf(context, id) !== rootContext;

const loadedFor = (context: Context, id: string): Map<string, unknown> =>
  instancesOf(ownerOf(context, id)).loaded;
const isLoadedIn = (context: Context, id: string): boolean => loadedFor(context, id).has(id);
const loadedIn = (context: Context, id: string): unknown => loadedFor(context, id).get(id);

function sharedEdgesFrom(context: Context, start: string): SharedEdge[] {
  const edges = [];
  const copies = new Set([start]);
  for (const from of copies) {
    for (const edge of nodeOf(from, context).edges) {
      if (mockFor(edge.id, context, from)) continue;
      if (isCopy(context, edge.id) && !isLoadedIn(context, edge.id)) copies.add(edge.id);
      else if (!isVirtualId(edge.id)) edges.push({ ...edge, from });
    }
  }
  return edges;
}

/** Loads the shared modules that the copies `require`. Returns their exports by id, and adds to `entries`. */
function requireSharedAhead(context: Context, edges: SharedEdge[], entries: Entries): Map<string, unknown> {
  const shared = new Map<string, unknown>();
  for (const { id, from, specifier, eager } of edges) {
    const require = requireFrom(from);
    const copy = isCopy(context, id) ? loadedIn(context, id) : undefined;
    if (!eager && copy === undefined && !(pathOf(id) in require.cache)) continue;
    const exports: unknown = copy ?? require(specifier);
    shared.set(id, exports);
    // A compiled file gets a shared module from `requireIn`. Only an uncompiled one needs an entry in Jest's table. Add
    // none if the exports are not the real module's, as that would replace the user's `jest.mock()`.
    const mayBeUncompiled = from.endsWith('.cjs') || isInPackage(from) || !inspector.outlineOf(from, false);
    const isReal = copy !== undefined || require.cache[pathOf(id)]?.exports === exports;
    if (mayBeUncompiled && isReal) entries.set(id, { ...entries.get(id), require: () => exports });
  }
  return shared;
}

async function importSharedAhead(context: Context, edges: SharedEdge[], from: Origin): Promise<Entries> {
  const entries = new Map<string, Entry>();
  for (const { id, eager } of edges) {
    const known = loadedIn(context, id);
    if ((!eager && known === undefined) || hasUsersEntry(id)) continue;
    const exports = isCopy(context, id)
      ? known
      : noteImported(id, context, from, await importShared(id, true)).exports;
    entries.set(id, {
      import: () => standInExports(exports, { id, target: exports }, Object.keys(exports as object)),
    });
  }
  return entries;
}

/** Fills Jest's tables of mocks for the copy. Returns the function that ends the isolation and restores them. */
function beginIsolation(isolation: Isolation, entries: Entries): () => void {
  const { context } = isolation;
  const refreshAll = (): void => new Set([...idsMockedIn(context), ...entries.keys()]).forEach(refreshEntry);
  const leave = enterIsolation(isolation);
  refreshAll();
  const own = [...entries].filter(
    ([id]) => entryFor(id, context, context.fresh?.target)?.context !== context,
  );
  for (const [id, entry] of own) setEntry(id, entry);
  return () => {
    for (const [id, entry] of own) clearEntry(id, entry);
    leave();
    refreshAll();
  };
}

function requireCopy(context: Context, id: string): unknown {
  const exports = requireById(id);
  loadedFor(context, id).set(id, exports);
  return exports;
}

export function requireIn(context: Context, id: string, shared: () => unknown): unknown {
  if (context === rootContext) return withoutEndedMock(id, shared());
  const isolation = currentIsolation();
  if (isolation?.shared.has(id)) return isolation.shared.get(id);
  if (!instancesOf(context).copies.has(id)) planCopies(context, id);
  if (!isCopy(context, id)) return shared();
  if (isolation) return requireCopy(context, id);
  if (isLoadedIn(context, id)) return loadedIn(context, id);

  const entries = new Map<string, Entry>();
  const sharedExports = requireSharedAhead(context, sharedEdgesFrom(context, id), entries);
  const end = beginIsolation({ context, shared: sharedExports }, entries);
  try {
    jest.isolateModules(() => void requireCopy(context, id));
  } finally {
    end();
  }
  return loadedIn(context, id);
}

async function isolateImport(context: Context, id: string): Promise<Loaded> {
  if (isLoadedIn(context, id)) return { exports: loadedIn(context, id) };
  const edges = sharedEdgesFrom(context, id);
  const by = (kind: LoadKind): SharedEdge[] => edges.filter((each) => each.kind === kind);
  const entries = await importSharedAhead(context, by('import'), { file: id });
  // Wait for the caller's other imports. They would otherwise finish inside the isolation, and load copies.
  await Promise.allSettled(importsUnderWay.get(context.fresh!.caller) ?? []);

  const isolation: Isolation = { context, shared: requireSharedAhead(context, by('require'), entries) };
  let result: Loaded | undefined;
  const end = beginIsolation(isolation, entries);
  isolation.ended = jest
    .isolateModulesAsync(async () => void (result = await importById(id, inspector.mayBeThenable(id))))
    .finally(end);
  await isolation.ended;
  return noteImported(id, context, { file: id }, result!);
}

export function importCopy(context: Context, id: string): Promise<Loaded> {
  // One of the copies that are loading now awaits this import. Queueing it behind that load would deadlock.
  if (loadingContext() === context) return importById(id);
  const result = queue.then(() => isolateImport(context, id));
  queue = result.catch(() => {});
  return result;
}
