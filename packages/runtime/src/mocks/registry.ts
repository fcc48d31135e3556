// Which mock answers which importer.
import { remember, remove, withoutQuery } from '@liveseam/protocol';
import { areOtherTestFiles, type Context } from '../host/context';
import { host } from '../host/current';
import { topmost } from '../lifetimes/flow';
import type { Effects } from '../lifetimes/scope';
import { noteChangeByApi, wakeLookups } from '../modules/changes';
import { idOf } from '../modules/links';
import type { Link } from '../modules/records';
import { finallyAfter } from '../support/values';
import { type Mock, noteAnswer } from './mock';

/** By id, oldest first. */
type Table = Map<string, Mock[]>;

/** A file's hoisted mocks, and a fresh copy's own. */
const byContext = new WeakMap<Context, Table>();
const inPlace: Table = new Map();
/** Most modules are never mocked, and this tells so at once. */
const everMocked = new Set<string>();

/** While a real module loads for its own factory, modules in a cycle with it get the real one too. */
const loadingReal: string[] = [];
/** For a package with two entries: the id of each by that of the other. */
const otherEntries = new Map<string, string>();
/** One entry often wraps the other, so while the real one loads, the other is real too. */
const loadingBeside: string[] = [];

const NONE: readonly Mock[] = [];

export const wasAnythingMocked = (): boolean => everMocked.size > 0;
export const hasMocksInPlace = (): boolean => inPlace.size > 0;
export const isMockedInPlace = (id: string): boolean => inPlace.has(id);
export const mocksInPlace = (id: string): readonly Mock[] => inPlace.get(id) ?? NONE;
export const mocksOwnedBy = (context: Context, id: string): readonly Mock[] =>
  byContext.get(context)?.get(id) ?? NONE;
/** Leaves out those that only a fresh copy's target sees. */
export const ownsDeepMocks = (context: Context): boolean =>
  [...(byContext.get(context)?.values() ?? [])].some((mocks) =>
    mocks.some(({ onlyFor }) => onlyFor === undefined),
  );
export const idsLoadingReal = (): readonly string[] => loadingReal;
export const isBypassed = (id: string): boolean => loadingReal.includes(id) || loadingBeside.includes(id);

/** The ids that have a mock or an `unmock` in this context or around it. */
export function idsMockedIn(context: Context | undefined): string[] {
  return context
    ? [...(byContext.get(context)?.keys() ?? []), ...idsMockedIn(context.parent)]
    : [...inPlace.keys()];
}

/** For a host that runs one test file after another in the same context. */
export const forgetMocksOf = (context: Context): void => void byContext.delete(context);

export function notifyMockChanged(mock: Mock): void {
  noteChangeByApi();
  for (const id of mock.ids) host().loader.refresh(id);
}

function addTo(table: Table, mock: Mock): void {
  const [first, second] = mock.ids;
  if (second !== undefined) otherEntries.set(first, second).set(second, first);
  for (const id of mock.ids) {
    remember(table, id, () => []).push(mock);
    everMocked.add(id);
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

/** Gives the function that takes the mock out again. */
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

/** No module of a new copy has loaded, so the host need not hear of these yet. */
export function registerForFreshCopy(mocks: Mock[]): void {
  for (const mock of mocks) addTo(tableOf(mock.context), mock);
  noteChangeByApi();
}

function nearestEntry(id: string, context: Context | undefined, file?: string): Mock | undefined {
  if (!context) return undefined;
  const entry = mocksOwnedBy(context, id).at(-1);
  return entry && (entry.onlyFor ?? file) === file ? entry : nearestEntry(id, context.parent, file);
}

/** Whose mocks count for an id. Those of a file count for each of its queries that has none of its own. */
export function mockedAs(id: string, context: Context, file?: string): string {
  const plain = withoutQuery(id);
  return plain === id || inPlace.has(id) || nearestEntry(id, context, file) ? id : plain;
}

/** The hoisted mock, `unmock` or fresh copy's mock nearest to a file. */
export const entryFor = (id: string, context: Context, file?: string): Mock | undefined =>
  nearestEntry(mockedAs(id, context, file), context, file);

/** A fresh copy's own mocks come first, then those made in place, then the hoisted ones. */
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

/** The mock that answers a link in this flow. */
export function mockOf(link: Link): Mock | undefined {
  const id = link.real || link.syntax === 'own' || !wasAnythingMocked() ? undefined : idOf(link);
  const mock = id === undefined ? undefined : mockFor(id, link.importer.context, link.importer.file);
  if (mock && mock !== link.lastMock) {
    const { specifier, importer: from } = link;
    if (specifier !== null) host().resolver.checkQuery?.(id!, { specifier, from }, mock.specifier);
    link.lastMock = mock;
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

/** The same for the other entry of a package whose real one `load` loads. */
export function whileBypassingOtherEntry<Result>(id: string, load: () => Result): Result {
  const other = otherEntries.get(id);
  if (other === undefined) return load();
  loadingBeside.push(other);
  host().loader.refresh(other);
  return finallyAfter(load, () => {
    remove(loadingBeside, other);
    wakeLookups();
    host().loader.refresh(other);
  });
}
