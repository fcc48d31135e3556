// Which mock answers which importer. Knows nothing of hosts.
import { remember, remove } from '@liveseam/protocol';
import type { Site } from './errors';
import type { Importer } from './importer';
import type { MockExports } from './mock-exports';
import { type Scope, topmost } from './scope';

export type Recipe =
  | { kind: 'factory'; factory: (real?: unknown) => unknown; needsReal: boolean }
  | { kind: 'substitute'; id: string }
  | { kind: 'automock' | 'spy' }
  /** Loading the module throws this; null makes it missing. */
  | { kind: 'error'; error: unknown }
  /** An `unmock`: hides the mocks beneath it. */
  | { kind: 'real' };

export interface Mock {
  specifier: string;
  /** The module as the calling file loads it, then its other entry if it is a package with two. */
  ids: [string, ...string[]];
  recipe: Recipe;
  owner: Importer;
  /** Where its real module is loaded. */
  context: Context;
  scope: Scope;
  site: Site;
  /** `waiting`: what its factory needs has yet to run. */
  status: 'waiting' | 'due' | 'running' | 'done';
  running?: Promise<void>;
  exports?: MockExports;
  error?: unknown;
  /** Only this file sees it. */
  onlyFor?: string;
  used?: boolean;
}

/** A set of mocks with the modules that see them: everything, one test file, or one fresh copy. */
export interface Context {
  serial: number;
  parent: Context | undefined;
  mocks: Map<string, Mock[]>;
  /** The modules of which it has an instance of its own. */
  copies: Set<string>;
  /** Its test file, until that has been searched for helpers. */
  unsearched?: string;
  /** The modules that the test file's helpers will mock. */
  mockedByHelpers: Set<string>;
  loaded: Map<string, unknown>;
  fresh?: { caller: string; target: string; everything: boolean; allow: Set<string> | undefined };
}

let serial = 0;

export const createContext = (parent: Context | undefined, fresh?: Context['fresh']): Context => ({
  serial: serial++,
  parent,
  mocks: new Map(),
  copies: new Set(),
  mockedByHelpers: new Set(),
  loaded: new Map(),
  fresh,
});

export const rootContext = createContext(undefined);

export const createTestContext = (file: string): Context => ({
  ...createContext(rootContext),
  unsearched: file,
});

export const inPlace = new Map<string, Mock[]>();
/** Every id that has had a mock. */
export const everMocked = new Set<string>();
/** While a real module loads for its own factory, modules in a cycle with it get the real one too. */
export const loadingReal: string[] = [];

/** For a package with two entries: the id of each by that of the other. */
export const otherEntries = new Map<string, string>();
/** One entry often wraps the other, so while the real one loads, the other is real too. */
export const loadingBeside: string[] = [];

export function addMock(table: Map<string, Mock[]>, mock: Mock): void {
  const [first, second] = mock.ids;
  if (second !== undefined) otherEntries.set(first, second).set(second, first);
  for (const id of mock.ids) {
    remember(table, id, () => []).push(mock);
    everMocked.add(id);
  }
}

export function removeMock(table: Map<string, Mock[]>, mock: Mock): void {
  for (const id of mock.ids) {
    const mocks = table.get(id) ?? [];
    if (remove(mocks, mock) && mocks.length === 0) table.delete(id);
  }
}

/** The hoisted mock, `unmock` or fresh copy's mock nearest to a file. */
export function entryFor(id: string, context: Context | undefined, file?: string): Mock | undefined {
  const entry = context?.mocks.get(id)?.at(-1);
  return entry && (entry.onlyFor ?? file) === file ? entry : context && entryFor(id, context.parent, file);
}

const testFileOf = (context: Context): Context => (context.fresh ? testFileOf(context.parent!) : context);

const areOtherTestFiles = (a: Context, b: Context): boolean =>
  testFileOf(a) !== testFileOf(b) && testFileOf(a) !== rootContext && testFileOf(b) !== rootContext;

/** A fresh copy's own mocks come first, then those made in place, then the hoisted ones. */
export function mockFor(id: string, context: Context, file?: string): Mock | undefined {
  const entry = entryFor(id, context, file);
  const placed = entry?.context.fresh ? undefined : inPlace.get(id);
  const mock = (placed && topmost(placed, (each) => !areOtherTestFiles(each.context, context))) ?? entry;
  if (!mock || mock.recipe.kind === 'real' || loadingBeside.includes(id)) return undefined;
  // A substitute may import the module that it stands for.
  if (mock.recipe.kind === 'substitute' && mock.recipe.id === file) return undefined;
  return mock.status !== 'done' && loadingReal.includes(id) ? undefined : mock;
}

/** The ids that have a mock or an `unmock` in this context or around it. */
export function idsMockedIn(context: Context | undefined): string[] {
  return context ? [...context.mocks.keys(), ...idsMockedIn(context.parent)] : [...inPlace.keys()];
}

/** The context whose instance of a module this one uses. */
export function ownerOf(context: Context, id: string): Context {
  return context.parent && !context.copies.has(id) ? ownerOf(context.parent, id) : context;
}
