// Adds entries to Jest's two tables of mocks, one for `require` and one for `import`, and removes them.
import { builtinId, importModule, pathOf, urlOfId } from '@liveseam/node-system';
import { isVirtualId, withoutVirtual } from '@liveseam/protocol';
import { failure, type Loaded } from '@liveseam/runtime';
import { jest } from './globals';

export interface Entry {
  import?: () => object;
  require?: () => unknown;
  /**
   * Set for a package that has a file in `__mocks__`. Jest then treats its name and its path as two modules, so both
   * need an entry. `jest` is the object of a file from which the name resolves.
   */
  byName?: { name: string; jest: typeof jest; manualMock: string };
}

/** The user's own entries in the table for `import`. Each has a function that restores it after we have replaced it. */
const usersEntries = new Map<string, () => void>();

export const hasUsersEntry = (id: string): boolean => usersEntries.has(id);
export const noteUsersEntry = (id: string, putBack: () => void): void => void usersEntries.set(id, putBack);
export const forgetUsersEntry = (id: string): void => void usersEntries.delete(id);
export const putBackUsersEntry = (id: string): void => void usersEntries.get(id)?.();

/** Jest 26 does not know the `node:` prefix, and its `isolateModules` reuses modules that have loaded already. */
const isJest26 = !('unstable_mockModule' in jest);

const nameOf = (id: string): string => pathOf(withoutVirtual(isJest26 ? id.replace(/^node:/, '') : id));

/** Before version 30, Jest takes `fs` and `node:fs` for two modules. */
const namesOf = (id: string): string[] => [
  ...new Set([nameOf(id), ...[id.replace(/^node:/, '')].filter(builtinId)]),
];

export function setEntry(id: string, entry: Entry): void {
  const options = { virtual: isVirtualId(id) };
  if (entry.require) for (const name of namesOf(id)) jest.doMock(name, entry.require, options);
  if (entry.require) entry.byName?.jest.doMock(entry.byName.name, entry.require);
  if (!entry.import) return;
  jest.unstable_mockModule(nameOf(id), entry.import, options);
  entry.byName?.jest.unstable_mockModule(entry.byName.name, entry.import);
}

export function clearEntry(id: string, entry: Entry): void {
  if (entry.require) for (const name of namesOf(id)) jest.dontMock(name);
  // After `dontMock`, a `require` would get the real package, where it got the manual mock before.
  const { byName } = entry;
  byName?.jest.doMock(byName.name, () => requireById(byName.manualMock));
  if (!entry.import) return;
  jest.unstable_unmockModule?.(nameOf(id));
  entry.byName?.jest.unstable_unmockModule?.(entry.byName.name);
  putBackUsersEntry(id);
}

/** Our `unmock` undoes a `jest.mock` too. */
export function clearUsersEntries(id: string): void {
  forgetUsersEntry(id);
  for (const name of namesOf(id)) jest.dontMock(name).unstable_unmockModule?.(name);
}

export function checkCanUnmock(what: string): void {
  if (typeof jest.unstable_unmockModule === 'function') return;
  throw failure('UNSUPPORTED', `In native ESM, ${what} needs Jest 30 or later.`);
}

export function checkCanIsolate(): void {
  if (isJest26) throw failure('UNSUPPORTED', 'importWith() and requireWith() need Jest 27.5 or later.');
}

export const requireById = (id: string): unknown => jest.requireActual(nameOf(id));

/**
 * `import()` resolves a promise with the namespace, which would call an export named `then`. With `mayBeThenable`, the
 * namespace is therefore imported as an export of a wrapper module.
 */
export async function importById(id: string, mayBeThenable = false): Promise<Loaded> {
  if (!mayBeThenable) return importModule(id);
  const wrapper = `export * as exports from ${JSON.stringify(urlOfId(id))};`;
  return import(`data:text/javascript,${encodeURIComponent(wrapper)}`);
}
