// Keeps a partial mock in step with the object that the user gave, so that a key which is added, changed or deleted
// later is seen. The mock's exports are copies (see partial.ts). So importers hold a proxy, which checks the user's
// object on each use, and makes the copies again if it has changed.
import { isObject, remember } from '@liveseam/protocol';
import { holderOf, isNamespace, noteNamespace, noteOnlyForwards, onlyForwards } from '../modules/shape';
import { mayUsePrivateState } from '../support/function-code';
import { forwardingProxy } from '../support/proxies';
import { type Bag, isPlainObject, ownValue, withReceiver } from '../support/values';
import type { MockExports } from './mock';

type Snapshot = Map<string, unknown>;

/** The object's values by key, without running a getter. A `default` object may be partial too, so its keys count. */
function snapshotOf(given: Bag, prefix = ''): Snapshot {
  const entries = Object.entries(Object.getOwnPropertyDescriptors(given));
  const inner = prefix === '' && entries.find(([key]) => key === 'default')?.[1].value;
  return new Map([
    ...entries.map(([key, { value, get }]): [string, unknown] => [prefix + key, get ?? value]),
    ...(isPlainObject(inner) ? snapshotOf(inner, 'default.') : []),
  ]);
}

const differAt = (one: Snapshot, other: Snapshot, key: string): boolean =>
  one.has(key) !== other.has(key) || !Object.is(one.get(key), other.get(key));

const differ = (one: Snapshot, other: Snapshot): boolean =>
  one.size !== other.size || [...one.keys()].some((key) => differAt(one, other, key));

/** `remake` gives the exports for the user's object as it is at the time. */
export function followGiven(
  given: Bag,
  real: unknown,
  original: MockExports,
  remake: () => MockExports,
): MockExports {
  const first = snapshotOf(given);
  let latest = { snapshot: first, exports: original };
  const proxies = new Map<unknown, unknown>();
  // These are no copies of ours, and a test may compare them by identity, so they get no proxy.
  const notCopied = [given, ownValue(given, 'default'), (holderOf(real) as Bag)?.default];
  const isCopy = (value: unknown): boolean => isObject(value) && !notCopied.includes(value);

  /** A key that the user has not changed stays with the original exports, which keep whatever was written to them. */
  function exportsFor(key: PropertyKey = 'default'): MockExports {
    const snapshot = snapshotOf(given);
    const paths = [String(key), `default.${String(key)}`];
    const isChanged =
      key === 'default' ? differ(snapshot, first) : paths.some((each) => differAt(snapshot, first, each));
    if (!isChanged) return original;
    if (differ(snapshot, latest.snapshot)) latest = { snapshot, exports: remake() };
    return latest.exports;
  }

  /** `pick` chooses one object among the exports. This gives the proxy that follows it when they are made again. */
  function follow(pick: (exports: MockExports) => unknown): unknown {
    const start = pick(original);
    return isObject(start) ? remember(proxies, start, () => createProxy(start, pick)) : start;
  }

  function createProxy(start: Bag, pick: (exports: MockExports) => unknown): Bag {
    const holderFor = (key?: PropertyKey): Bag => Object(pick(exportsFor(key))) as Bag;
    const boundMethods = new WeakMap<object, unknown>();
    function get(_: object, key: PropertyKey): unknown {
      const holder = holderFor(key);
      const value = holder[key];
      if (key === 'default' && isCopy(start.default) && isCopy(value))
        return follow((exports) => (pick(exports) as Bag).default);
      const isMethod = key !== 'constructor' && !Object.prototype.propertyIsEnumerable.call(holder, key);
      if (!isMethod || !mayUsePrivateState(value) || key in Function.prototype) return value;
      // A proxy has no private members, so such a method must not get it as its `this`.
      const choose = (receiver: unknown): unknown => (receiver === proxy ? holderFor(key) : receiver);
      return remember(boundMethods, value as object, () => withReceiver(value, choose));
    }
    const ownKeys = (): (string | symbol)[] =>
      [...new Set([start, holderFor()].flatMap(Reflect.ownKeys))].filter((key) => key in proxy);
    const proxy = forwardingProxy(start, { holderFor, get, ownKeys });
    if (isNamespace(start)) noteNamespace(proxy);
    if (onlyForwards(start)) noteOnlyForwards(proxy);
    return proxy;
  }

  return {
    ...original,
    required: follow(({ required }) => required),
    imported: follow(({ imported }) => imported),
    converted: follow(({ converted }) => converted),
  };
}
