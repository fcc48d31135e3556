// The proxy that stands for a user's object or function. Views, namespaces, spies and partial mocks are all made here.
import type { AnyFunction, Bag } from './values';

interface Forwarding extends ProxyHandler<object> {
  /** Chooses the object that holds a property. The default is the original. */
  holderFor?(key: PropertyKey): object;
  /** The proxy's target, if the caller needs to fill it. The default is an empty one. */
  target?: object;
}

/**
 * The engine throws if a trap contradicts a non-configurable property of the proxy's target, so the target is empty.
 * It is a function if the original is one, or the proxy could not be called.
 */
export function emptyTarget(original: unknown): Bag {
  // A bound function has no `prototype`, which is not configurable on other functions.
  const target: Bag = typeof original === 'function' ? function () {}.bind(null) : Object.create(null);
  // Node's console.log() skips the traps and prints the target, so the target must say what to print.
  target[Symbol.for('nodejs.util.inspect.custom')] = function (this: object) {
    return { ...this };
  };
  return target;
}

/** A trap may report a property as non-configurable only if the target has it too. Returns the descriptor. */
export function agreeWithTarget(
  target: object,
  key: PropertyKey,
  descriptor: PropertyDescriptor | undefined,
): PropertyDescriptor | undefined {
  if (descriptor?.configurable === false) Reflect.defineProperty(target, key, descriptor);
  return descriptor;
}

/** A proxy that forwards every operation to `original`, except those for which `forwarding` has a trap. */
export function forwardingProxy(original: object, forwarding: Forwarding): Bag {
  const { holderFor = () => original, target = emptyTarget(original), ...traps } = forwarding;
  const callable = original as AnyFunction;
  const proxy: object = new Proxy(target, {
    get: (_, key) => Reflect.get(holderFor(key), key),
    // Any other receiver inherits from the proxy, and gets a property of its own.
    set: (_, key, value, receiver) =>
      Reflect.set(holderFor(key), key, value, receiver === proxy ? holderFor(key) : receiver),
    has: (_, key) => key in holderFor(key),
    ownKeys: () => Reflect.ownKeys(original),
    getOwnPropertyDescriptor(_, key) {
      const own = Reflect.getOwnPropertyDescriptor(holderFor(key), key);
      return own && { ...own, configurable: true };
    },
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(holderFor(key), key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(holderFor(key), key),
    getPrototypeOf: () => Object.getPrototypeOf(original),
    apply: (_, receiver, args) => Reflect.apply(callable, receiver, args),
    construct: (_, args, newTarget) =>
      Reflect.construct(callable, args, newTarget === proxy ? callable : newTarget),
    ...traps,
  });
  return proxy as Bag;
}
