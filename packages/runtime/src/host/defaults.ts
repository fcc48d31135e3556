// The parts of the roles that are the same for many hosts, and that need nothing but the language.
import type { AnyFunction, Bag } from '../support/values';
import type { Host, System } from './roles';

const nothing = (): undefined => undefined;

/** The value of each optional member of these roles, for a host that leaves the member out. */
const DEFAULTS = {
  resolver: {
    identifies: { by: 'path' },
    pairsByUrl: false,
    urlOf: nothing,
    checkVirtual: nothing,
    checkSameModule: nothing,
    checkQuery: nothing,
    neighbours: () => [],
  },
  loader: {
    checksImportedNames: true,
    heedsEsModuleFlag: false,
    refresh: nothing,
    cannotCopy: () => false,
    packagesHolding: () => [],
    kindFor: () => 'import',
    checkFresh: nothing,
    requireIn: (_context, _id, shared) => shared(),
    beforeImport: nothing,
    duringImport: nothing,
  },
  inspector: { answersAtOnce: true, explore: nothing, explorePaths: nothing },
  setUp: { obstacle: nothing, overlookedFile: nothing },
} satisfies { [Role in keyof Host]?: Partial<Host[Role]> };

export type FullHost = Host & { [Role in keyof typeof DEFAULTS]: Required<Host[Role]> };

/** Adds to the host's own objects. Copying them would freeze a member that is a getter. */
export function withDefaults(host: Host): FullHost {
  for (const [name, members] of Object.entries(DEFAULTS)) {
    const role = host[name as keyof Host] as unknown as Bag;
    for (const [key, member] of Object.entries(members)) role[key] ??= member;
  }
  return host as FullHost;
}

// Taken now, before a test can fake them.
const { clearTimeout, setTimeout } = globalThis;
const warn = console.warn.bind(console);

/** A page has no way to prove that a promise can never settle, so only time tells. */
const failAfterTime: System['failIfStalled'] = (promise, errorFor) =>
  new Promise((resolve, reject) => {
    const timers = [
      setTimeout(() => warn(errorFor('has still not settled').stack), 30_000),
      setTimeout(() => reject(errorFor('has not settled in four minutes')), 240_000),
    ];
    promise.finally(() => timers.forEach((timer) => clearTimeout(timer))).then(resolve, reject);
  });

/** The `System` role for a browser, which has no built-in modules and no async context. */
export const createBareSystem = (env: System['env']): System => ({
  builtinsAt: () => [],
  showToPackages: () => () => {},
  isNamespace: () => undefined,
  isImportedAsItIs: () => false,
  flowStorage: () => undefined,
  env,
  isEnvironment: (object) => object === globalThis.process?.env,
  warn,
  failIfStalled: failAfterTime,
});

/** Adds the callback as the runner's global `afterAll` hook, by whichever name. False if there is no such hook. */
export function runInGlobalAfterHook(callback: () => void): boolean {
  const globals = globalThis as Partial<Record<'suiteTeardown' | 'after' | 'afterAll', AnyFunction>>;
  const afterAll = globals.afterAll ?? globals.after ?? globals.suiteTeardown;
  if (typeof afterAll === 'function') afterAll(callback);
  return typeof afterAll === 'function';
}
