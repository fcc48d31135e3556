// Holds all mocks, and tells which one answers an importer.
import { finallyAfter, remember, remove, withoutQuery } from '@liveseam/protocol';
import { areOtherTestFiles, type Context } from '../host/context';
import { host } from '../host/current';
import { topmost } from '../lifetimes/flow';
import type { Effects } from '../lifetimes/scope';
import { noteChangeByApi, wakeLookups } from '../modules/changes';
import { idOf } from '../modules/links';
import type { Link } from '../modules/records';
import { type Mock, noteAnswer } from './mock';

/** The mocks of each id, oldest first. */
type Table = Map<string, Mock[]>;

/** The hoisted mocks of each test file and of the set-up, and the mocks that were given to each `importWith` call. */
const byContext = new WeakMap<Context, Table>();
const inPlace: Table = new Map();
/** For each id that has ever been mocked: the value of `changeCount` when its mocks last changed. */
const everMocked = new Map<string, number>();
let changeCount = 0;

/** While a real module loads for its own factory, modules in a cycle with it get the real one too. */
const loadingReal: string[] = [];
/** For a package with one entry for `import` and one for `require`: each entry's id by the other's. */
const otherEntries = new Map<string, string>();
/** One entry often wraps the other, so while the real one loads, the other is real too. */
const loadingBeside: string[] = [];

const NONE: readonly Mock[] = [];

export const wasAnythingMocked = (): boolean => everMocked.size > 0;
export const hasMocksInPlace = (): boolean => inPlace.size > 0;
export const allMocksInPlace = (): Mock[] => [...inPlace.values()].flat();
export const isMockedInPlace = (id: string): boolean => inPlace.has(id);
export const mocksInPlace = (id: string): readonly Mock[] => inPlace.get(id) ?? NONE;
export const mocksOwnedBy = (context: Context, id: string): readonly Mock[] =>
  byContext.get(context)?.get(id) ?? NONE;
export const allMocksOf = (context: Context): Mock[] => [...(byContext.get(context)?.values() ?? [])].flat();
export const idsLoadingReal = (): readonly string[] => loadingReal;
export const isBypassed = (id: string): boolean => loadingReal.includes(id) || loadingBeside.includes(id);

/** The ids that have a mock or an `unmock` in this context or around it. */
export const idsMockedIn = (context: Context | undefined): string[] =>
  context ? [...(byContext.get(context)?.keys() ?? []), ...idsMockedIn(context.parent)] : [...inPlace.keys()];

/** The ids whose mocks have changed since an earlier call returned `since` as its `now`. */
export function changedIds(since: number): { ids: string[]; now: number } {
  const ids: string[] = [];
  if (since < changeCount) for (const [id, changedAt] of everMocked) if (changedAt > since) ids.push(id);
  return { ids, now: changeCount };
}

function refresh(id: string): void {
  everMocked.set(id, ++changeCount);
  host().loader.refresh(id);
}

export function notifyMockChanged(mock: Mock): void {
  noteChangeByApi();
  mock.ids.forEach(refresh);
}

function addTo(table: Table, mock: Mock): void {
  const [first, second] = mock.ids;
  if (second !== undefined) otherEntries.set(first, second).set(second, first);
  for (const id of mock.ids) {
    remember(table, id, () => []).push(mock);
    everMocked.set(id, ++changeCount);
  }
}

function register(table: Table, mock: Mock): void {
  addTo(table, mock);
  notifyMockChanged(mock);
}

function unregister(table: Table, mock: Mock): void {
  for (const id of mock.ids) {
    const mocks = table.get(id) ?? [];
    if (remove(mocks, mock) && mocks.length === 0) table.delete(id);
  }
  notifyMockChanged(mock);
}

const tableOf = (context: Context): Table => remember(byContext, context, () => new Map());

/** Returns the function that removes the mock again. */
export function registerHoisted(mock: Mock, context: Context = mock.context): () => void {
  const table = tableOf(context);
  register(table, mock);
  return () => unregister(table, mock);
}

export const inPlaceEffects = (mock: Mock): Effects => ({
  apply: () => register(inPlace, mock),
  withdraw: () => unregister(inPlace, mock),
  refresh: () => void notifyMockChanged(mock),
});

/** The host is not told of these mocks, since no module of the new copy has loaded yet. */
export function registerForFreshCopy(mocks: Mock[]): void {
  for (const mock of mocks) addTo(tableOf(mock.context), mock);
  noteChangeByApi();
}

function nearestEntry(id: string, context: Context | undefined, file?: string): Mock | undefined {
  if (!context) return undefined;
  const entry = mocksOwnedBy(context, id).at(-1);
  return entry && (entry.onlyFor ?? file) === file ? entry : nearestEntry(id, context.parent, file);
}

/** The id under which to look for mocks: `./a.js?x` falls back to `./a.js` unless it is mocked itself. */
export function mockedAs(id: string, context: Context, file?: string): string {
  const plain = withoutQuery(id);
  return plain === id || inPlace.has(id) || nearestEntry(id, context, file) ? id : plain;
}

/** The hoisted mock, hoisted `unmock` or `importWith` mock from the nearest context. In-place mocks do not count. */
export const entryFor = (id: string, context: Context, file?: string): Mock | undefined =>
  nearestEntry(mockedAs(id, context, file), context, file);

/** The mock that an import gets. Those of `importWith` win, then in-place mocks, then hoisted ones. */
export function mockFor(wanted: string, context: Context, file?: string): Mock | undefined {
  if (!everMocked.has(wanted) && !everMocked.has(withoutQuery(wanted))) return undefined;
  const id = mockedAs(wanted, context, file);
  const entry = nearestEntry(id, context, file);
  const placed = entry?.context.fresh ? undefined : inPlace.get(id);
  const mock = (placed && topmost(placed, (each) => !areOtherTestFiles(each.context, context))) ?? entry;
  if (!mock || mock.recipe.kind === 'real' || loadingBeside.includes(id)) return undefined;
  // A substitute may import the module that it stands for.
  if (mock.recipe.kind === 'substitute' && mock.recipe.id === file) return undefined;
  return mock.status !== 'done' && loadingReal.includes(id) ? undefined : mock;
}

/** The mock that the running code gets through this link. */
export function mockOf(link: Link): Mock | undefined {
  const id = link.real || link.syntax === 'own' || !wasAnythingMocked() ? undefined : idOf(link);
  const mock = id === undefined ? undefined : mockFor(id, link.importer.context, link.importer.file);
  if (mock && mock.serial !== link.lastMock) {
    const { specifier, importer: from } = link;
    if (specifier !== null) host().resolver.checkQuery?.(id!, { specifier, from }, mock.specifier);
    link.lastMock = mock.serial;
    noteAnswer(mock, link.importer.file);
  }
  return mock;
}

/** Importers get the real module in place of this unfinished mock until `load` has returned or settled. */
export function whileLoadingReal<Result>(mock: Mock, load: () => Result): Result {
  loadingReal.push(mock.ids[0]);
  return finallyAfter(load, () => {
    remove(loadingReal, mock.ids[0]);
    notifyMockChanged(mock);
  });
}

/** While `load` loads one real entry of a package, importers get the package's other real entry too. */
export function whileBypassingOtherEntry<Result>(id: string, load: () => Result): Result {
  const other = otherEntries.get(id);
  if (other === undefined) return load();
  loadingBeside.push(other);
  refresh(other);
  return finallyAfter(load, () => {
    remove(loadingBeside, other);
    wakeLookups();
    refresh(other);
  });
}
