// A stand-in is what a host hands out in place of a mocked module. Compiled code only looks at its mark, and reads the
// mock through lookups from then on. The stand-in's other exports are for importers that were not compiled.
import { isObject, type LoadKind, type Mark, MARK } from '@liveseam/protocol';
import { exportNames } from '../modules/export-names';
import { isCommonJs, isNamespace, valueIn } from '../modules/shape';
import { forwardingProxy } from '../support/proxies';
import { type AnyFunction, type Bag, isClass } from '../support/values';
import type { Mock } from './mock';
import { finishNow, produceIfDue } from './produce';
import { requireReal } from './real';
import { isNeededByOwnFactory } from './unfinished';

const keysOf = (exports: unknown): string[] => (isObject(exports) ? Object.keys(exports) : []);

/** A stand-in that lacks an imported name would fail to link, so it has the real module's names too. */
export function standInNames(id: string, exports: unknown): string[] {
  const whole = !isNamespace(exports) && isCommonJs(exports) ? ['default'] : [];
  const names = new Set([...keysOf(exports), ...whole, ...(exportNames(id)?.names ?? [])]);
  return [...names].filter((name) => name !== MARK && name !== '__esModule');
}

export function standInExports(
  exports: unknown,
  mark: Mark,
  names = standInNames(mark.id ?? '', exports),
): Bag {
  const valueOf = (name: string): unknown => {
    try {
      return isNamespace(exports) ? exports[name] : valueIn(exports, name, 'import');
    } catch {
      // A getter that throws, or a dead zone, is for whoever reads that name.
      return undefined;
    }
  };
  return Object.fromEntries([...names.map((name) => [name, valueOf(name)]), [MARK, mark]]);
}

/** Throws what loading the mocked module should throw. */
export function checkLoads(mock: Mock, kind: LoadKind): void {
  produceIfDue(mock);
  mock.used = true;
  if (mock.error) throw mock.error;
  if (mock.recipe.kind !== 'error') return;
  const code = kind === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND';
  throw mock.recipe.error ?? Object.assign(new Error(`Cannot find module '${mock.specifier}'`), { code });
}

/** Without a mock, it is a stand-in for one that has been restored, and only its mark is of use. */
export function importStandIn(mock: Mock | undefined, id: string, names?: string[]): Bag {
  if (mock) checkLoads(mock, 'import');
  return standInExports(mock?.exports?.imported, { id }, names);
}

export function requireStandIn(mock: Mock): unknown {
  checkLoads(mock, 'require');
  if (mock.exports) return mock.exports.required;
  // A module that a factory needs can load this one before its own factory has run.
  const exports = (): unknown =>
    isNeededByOwnFactory(mock) ? requireReal(mock.ids[0], mock.context).exports : finishNow(mock).required;
  const get = (_: object, key: PropertyKey): unknown => key === '__esModule' || (exports() as Bag)[key];
  return new Proxy({}, { get });
}

/**
 * For an uncompiled module that outlives a mock: exports that always lead to `current()`, which is the mock and later
 * the real module. That goes for their functions too, since `const { hostname } = require('os')` keeps those.
 */
export function followingMock(current: () => unknown): unknown {
  const calling = (first: object, now: () => unknown): ProxyHandler<object> => ({
    apply: (_, receiver, args) => Reflect.apply((now() ?? first) as AnyFunction, receiver, args),
    construct: (_, args) => Reflect.construct((now() ?? first) as AnyFunction, args),
  });
  const first = current();
  if (!isObject(first)) return first;
  function get(_: object, key: PropertyKey): unknown {
    const member = (current() as Bag)[key];
    const isPlainFunction = typeof member === 'function' && !isClass(member);
    return isPlainFunction
      ? new Proxy(
          member,
          calling(member, () => (current() as Bag)[key]),
        )
      : member;
  }
  return forwardingProxy(first, { holderFor: () => current() as object, get, ...calling(first, current) });
}
