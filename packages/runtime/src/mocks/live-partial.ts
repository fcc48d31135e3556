// A partial mock follows the object that the user gave: a key that is added, changed or deleted later is seen. Its
// exports are made of copies, so they are made again after a change, and importers hold a proxy that knows of that.
import { remember } from '@liveseam/protocol';
import { holderOf, isNamespace, noteNamespace, noteOnlyForwards, onlyForwards } from '../modules/shape';
import { mayUsePrivateState } from '../support/function-code';
import { type AnyFunction, type Bag, isObject, isPlainObject, withReceiver } from '../support/values';
import type { MockExports } from './mock';

type Snapshot = Map<string, unknown>;

/** Runs no getter. A `default` object may be partial too, so its keys count. */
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

class LivePartial {
  private readonly first: Snapshot;
  private latest: { snapshot: Snapshot; exports: MockExports };
  private readonly proxies = new Map<unknown, unknown>();

  constructor(
    private readonly given: Bag,
    private readonly original: MockExports,
    private readonly remake: () => MockExports,
    /** These stay themselves: the real default export, and what the user gave. */
    private readonly isForeign: (value: unknown) => boolean,
  ) {
    this.first = snapshotOf(given);
    this.latest = { snapshot: this.first, exports: original };
  }

  /** The exports that have this key as it is now. All others stay with the first, and keep what was written there. */
  private exportsFor(key: PropertyKey | undefined): MockExports {
    const snapshot = snapshotOf(this.given);
    if (!differ(snapshot, this.first)) return this.original;
    const isChanged = (each: string): boolean => differAt(snapshot, this.first, each);
    if (
      key !== undefined &&
      key !== 'default' &&
      !isChanged(String(key)) &&
      !isChanged(`default.${String(key)}`)
    )
      return this.original;
    if (differ(snapshot, this.latest.snapshot)) this.latest = { snapshot, exports: this.remake() };
    return this.latest.exports;
  }

  follow(pick: (exports: MockExports) => unknown): unknown {
    const start = pick(this.original);
    return isObject(start) ? remember(this.proxies, start, () => this.createProxy(start, pick)) : start;
  }

  private createProxy(start: Bag, pick: (exports: MockExports) => unknown): Bag {
    const holderFor = (key?: PropertyKey): Bag => Object(pick(this.exportsFor(key))) as Bag;
    const onHolder = new WeakMap<object, AnyFunction>();
    const read = (key: PropertyKey): unknown => {
      const holder = holderFor(key);
      const value = holder[key];
      const isCopy = key === 'default' && isObject(start.default) && !this.isForeign(start.default);
      if (isCopy && !this.isForeign(value) && isObject(value))
        return this.follow((exports) => (pick(exports) as Bag).default);
      const isMethod = key !== 'constructor' && !Object.prototype.propertyIsEnumerable.call(holder, key);
      if (!isMethod || !mayUsePrivateState(value) || key in Function.prototype) return value;
      const choose = (receiver: unknown): unknown => (receiver === proxy ? holderFor(key) : receiver);
      return remember(onHolder, value as object, () => withReceiver(value as AnyFunction, choose));
    };
    const callable = start as unknown as AnyFunction;
    // Bound, so that it has no fixed `prototype` for the proxy to contradict.
    const proxy: Bag = new Proxy((typeof start === 'function' ? function () {}.bind(null) : {}) as Bag, {
      get: (_, key) => read(key),
      set: (_, key, value, receiver) =>
        Reflect.set(holderFor(key), key, value, receiver === proxy ? holderFor(key) : receiver),
      has: (_, key) => key in holderFor(key),
      ownKeys: () =>
        [...new Set([start, holderFor()].flatMap(Reflect.ownKeys))].filter((key) => key in proxy),
      getOwnPropertyDescriptor(_, key) {
        const own = Reflect.getOwnPropertyDescriptor(holderFor(key), key);
        return own && { ...own, configurable: true };
      },
      defineProperty: (_, key, descriptor) => Reflect.defineProperty(holderFor(key), key, descriptor),
      deleteProperty: (_, key) => Reflect.deleteProperty(holderFor(key), key),
      getPrototypeOf: () => Object.getPrototypeOf(start),
      apply: (_, receiver, args) => Reflect.apply(callable, receiver, args),
      construct: (_, args, target) =>
        Reflect.construct(callable, args, target === (proxy as unknown) ? callable : target),
    });
    if (isNamespace(start)) noteNamespace(proxy);
    if (onlyForwards(start)) noteOnlyForwards(proxy);
    return proxy;
  }
}

/** `remake` gives the exports for the user's object as it is at the time. */
export function followGiven(
  given: Bag,
  real: unknown,
  original: MockExports,
  remake: () => MockExports,
): MockExports {
  const kept = [
    given,
    Object.getOwnPropertyDescriptor(given, 'default')?.value,
    (holderOf(real) as Bag)?.default,
  ];
  const live = new LivePartial(given, original, remake, (value) => kept.includes(value));
  return {
    ...original,
    required: live.follow(({ required }) => required),
    imported: live.follow(({ imported }) => imported),
    converted: live.follow(({ converted }) => converted),
  };
}
