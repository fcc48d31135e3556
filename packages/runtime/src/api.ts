// The public functions. Those that take a path need to know their caller, so a lookup of one gives a
// version bound to the file that reads it. The version that `liveseam` exports can only complain.
import { type ExportName, remember } from '@liveseam/protocol';
import { importActual, importWith, requireActual, requireWith } from './fresh';
import { host } from './host';
import type { Importer } from './importer';
import type { Link } from './link';
import { merge } from './merge';
import { mockInPlace, readMockCall, readUnmockCall, unmockInPlace } from './mock';
import { restoreAll, scope } from './scope';
import { notCompiled } from './set-up';
import { replace, spyOn } from './spy';
import type { AnyFunction, Bag } from './values';

type ForFile = (importer: Importer, path: unknown, second?: unknown, third?: unknown) => unknown;

const forFile: Record<string, ForFile> = {
  mock: (...args) => mockInPlace(readMockCall(...args)),
  unmock: (importer, path) => unmockInPlace(readUnmockCall(importer, path)),
  importActual,
  requireActual,
  importWith,
  requireWith,
};

const unbound = new Map<unknown, string>(
  Object.keys(forFile).map((name) => [
    () => {
      throw notCompiled(name);
    },
    name,
  ]),
);

export const api: Bag = {
  ...Object.fromEntries([...unbound].map(([complain, name]) => [name, complain])),
  fn: (implementation?: AnyFunction) => host.fn(implementation),
  mocked: (value: unknown) => value,
  spyOn,
  replace,
  restoreAll,
  merge,
  scope,
};

const bound = new WeakMap<Importer, Bag>();

function apiFor(importer: Importer): Bag {
  const bind = ([name, call]: [string, ForFile]): [string, unknown] => [name, call.bind(null, importer)];
  return remember(bound, importer, () => ({
    ...api,
    ...Object.fromEntries(Object.entries(forFile).map(bind)),
  }));
}

/** The caller's own version of `value`, if that is the API or a part of it that takes a path. */
export function bindApi({ importer, specifier }: Link, name: ExportName, value: unknown): unknown {
  if (specifier === 'liveseam' && (name === null || name === 'default')) return apiFor(importer);
  const part = unbound.get(value);
  return part && apiFor(importer)[part];
}
