// Jest's two tables of mocks, one for `require` and one for `import`, and who has an entry in them.
import type { jest as JestObject } from '@jest/globals';
import { failure } from '../errors';
import type { Loaded } from '../host';
import { urlOfId } from './files';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Jest itself answers this, and only under Jest
export const jestGlobals = (): typeof import('@jest/globals') => require('@jest/globals');

let cached: typeof JestObject | undefined;
export const jestObject = (): typeof JestObject => (cached ??= jestGlobals().jest);

/** Entries of the user's own in the table for `import`: how to put each back after we have used its place. */
export const usersEntries = new Map<string, () => void>();

export interface Entry {
  import?: () => object;
  require?: () => unknown;
}

const nameOf = (id: string): string => id.replace(/^virtual:/, '');

export function setEntry(id: string, entry: Entry): void {
  const options = { virtual: id.startsWith('virtual:') };
  if (entry.require) jestObject().doMock(nameOf(id), entry.require, options);
  if (entry.import) jestObject().unstable_mockModule(nameOf(id), entry.import, options);
}

export function clearEntry(id: string, entry: Entry): void {
  if (entry.require) jestObject().dontMock(nameOf(id));
  if (!entry.import) return;
  jestObject().unstable_unmockModule?.(nameOf(id));
  usersEntries.get(id)?.();
}

/** Our `unmock` undoes a `jest.mock` too. */
export function clearUsersEntries(id: string): void {
  usersEntries.delete(id);
  jestObject().dontMock(nameOf(id)).unstable_unmockModule?.(nameOf(id));
}

export function checkCanUnmock(what: string): void {
  if (typeof jestObject().unstable_unmockModule === 'function') return;
  throw failure('UNSUPPORTED', `In native ESM, ${what} needs Jest 30 or later.`);
}

/** import() would call an export named `then`, so the namespace travels as an export of another module. */
export async function importById(id: string, boxed = false): Promise<Loaded> {
  const url = urlOfId(id);
  if (boxed)
    return import(
      `data:text/javascript,${encodeURIComponent(`export * as exports from ${JSON.stringify(url)};`)}`
    );
  return { exports: await (id.endsWith('.json') ? import(url, { with: { type: 'json' } }) : import(url)) };
}
