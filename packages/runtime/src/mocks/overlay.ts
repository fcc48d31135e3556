// A proxy that shows a real object with other values for some of its members, and leaves those members as they are.
import { agreeWithTarget } from '../support/invariants';
import { type Bag, findDescriptor } from '../support/values';
import { hasExportGetters } from './automock';
import { memberOf } from './members';

interface Overlay {
  real: Bag;
  /** Members that the real object does not get. */
  own: Bag;
  /** What is written to the proxy goes to the real object, but for a method, which may be a patch. */
  sharesState: boolean;
  /** What to show for the value of a real member. Asked once for each value. */
  show(key: PropertyKey, value: unknown): unknown;
  /** What to show for the result of a real getter. */
  showResult(value: unknown): unknown;
  calls: Pick<ProxyHandler<Bag>, 'apply' | 'construct'>;
}

export function createOverlay({ real, own, sharesState, show, showResult, calls }: Overlay): Bag {
  const shown = new Map<PropertyKey, { from: unknown; value: unknown }>();
  const holderFor = (key: PropertyKey): Bag =>
    sharesState && !(key in own) && typeof memberOf(real, key) !== 'function' ? real : own;

  function read(key: PropertyKey, receiver: unknown): unknown {
    if (key in own) return Reflect.get(own, key, receiver);
    const from = memberOf(real, key);
    if (from === undefined)
      return showResult(Reflect.get(real, key, sharesState && receiver === proxy ? real : receiver));
    if (shown.get(key)?.from !== from) shown.set(key, { from, value: show(key, from) });
    return shown.get(key)!.value;
  }

  function write(key: PropertyKey, value: unknown, receiver: unknown): boolean {
    if (receiver !== proxy) return Reflect.set(real, key, value, receiver);
    if (holderFor(key) === real) return Reflect.set(real, key, value);
    const setter = findDescriptor(key in own ? own : real, key)?.set;
    if (!setter) return Reflect.set(own, key, value);
    setter.call(proxy, value);
    return true;
  }

  function describe(key: PropertyKey): PropertyDescriptor | undefined {
    const found = Reflect.getOwnPropertyDescriptor(key in own ? own : real, key);
    if (!found) return undefined;
    const isAccessor = !('value' in found) && (key in own || !hasExportGetters(real));
    const fields = isAccessor
      ? found
      : { value: read(key, proxy), enumerable: found.enumerable, writable: true };
    // By this a function shows that it is a class.
    const isFixed = key === 'prototype' && typeof real === 'function';
    if (!isFixed) return { ...fields, configurable: true };
    return agreeWithTarget(target, key, {
      ...Reflect.getOwnPropertyDescriptor(real, key),
      value: read(key, proxy),
    });
  }

  // Bound, so that it has no fixed `prototype` for the proxy to contradict.
  const target = typeof real === 'function' ? function () {}.bind(null) : {};
  const proxy: Bag = new Proxy(target as Bag, {
    ...calls,
    get: (_, key, receiver) => read(key, receiver),
    set: (_, key, value, receiver) => write(key, value, receiver),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(holderFor(key), key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(holderFor(key), key),
    has: (_, key) => key in own || key in real,
    ownKeys: () => [...new Set([...Reflect.ownKeys(real), ...Reflect.ownKeys(own)])],
    getOwnPropertyDescriptor: (_, key) => describe(key),
    getPrototypeOf: () => Object.getPrototypeOf(real),
  });
  return proxy;
}
