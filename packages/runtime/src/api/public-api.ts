// The public functions. Those that take a path must know the calling file, so a compiled file's lookups give it
// versions that are bound to it. The versions that `liveseam` exports are reached only from uncompiled files, and only
// throw.
import { remember } from '@liveseam/protocol';
import { host } from '../host/current';
import { restoreAll } from '../lifetimes/restore';
import { runInScope } from '../lifetimes/scope-call';
import { offerPerCaller } from '../lookups/per-caller';
import type { Importer } from '../modules/records';
import { mockFunctionFrom } from '../patches/call-through';
import { clearAll, resetAll } from '../patches/runner-tools';
import type { Bag } from '../support/values';
import { importActual, requireActual } from './actual';
import { notCompiled } from './check-compiled';
import { automock, merge } from './copies';
import { internals } from './internals';
import { mockInPlace, refuseHoisted, unmockInPlace } from './mock';
import { readMockCall, readUnmockCall } from './mock-arguments';
import { replace, spyOn } from './spy';

type ForFile = (importer: Importer, path: unknown, second?: unknown, third?: unknown) => unknown;

const TAKING_PATHS = Object.entries<ForFile>({
  mock: (...args) => mockInPlace(readMockCall(...args)),
  unmock: (importer, path) => unmockInPlace(readUnmockCall(importer, path)),
  hoisted: refuseHoisted,
  importActual,
  requireActual,
  importWith: (...args) => host().copies.importWith(...args),
  requireWith: (...args) => host().copies.requireWith(...args),
});

const complainAbout = (name: string) => (): never => {
  throw notCompiled(name);
};

export function createApi(): Bag {
  const unbound = new Map(TAKING_PATHS.map(([name]) => [complainAbout(name), name]));
  const api: Bag = {
    ...Object.fromEntries([...unbound].map(([complain, name]) => [name, complain])),
    fn: mockFunctionFrom,
    mocked: (value: unknown) => value,
    automock,
    internals,
    spyOn,
    replace,
    restoreAll,
    clearAll,
    resetAll,
    merge,
    scope: runInScope,
  };
  const bound = new WeakMap<Importer, Bag>();
  offerPerCaller(unbound, (importer) =>
    remember(bound, importer, () => ({
      ...api,
      ...Object.fromEntries(TAKING_PATHS.map(([name, call]) => [name, call.bind(null, importer)])),
    })),
  );
  return api;
}
