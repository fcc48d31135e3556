export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;
export type Bag = Record<PropertyKey, unknown>;

export const isObject = (value: unknown): value is Bag =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** Not any thenable: a mock may export `then`. */
export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  Object.prototype.toString.call(value) === '[object Promise]';

/** Also for an object from another realm, as Jest's built-ins are. */
export function isPlainObject(value: unknown): value is Bag {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export const isFlaggedEsModule = (value: unknown): boolean => isObject(value) && value.__esModule === true;

/** Sets a property without running a setter, so `__proto__` is a key like any other. */
export function define(object: object, key: PropertyKey, value: unknown, enumerable = true): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

export function findDescriptor(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, key) ?? findDescriptor(Object.getPrototypeOf(object), key))
    : undefined;
}

/** A new object, or a function that does the same, with the same prototype and own properties. */
export function shallowCopy(original: Bag): Bag {
  const base = original as unknown as AnyFunction;
  function copy(this: unknown, ...args: unknown[]): unknown {
    return new.target
      ? Reflect.construct(base, args, new.target === copy ? base : new.target)
      : base.apply(this, args);
  }
  const result: object = typeof original === 'function' ? copy : Array.isArray(original) ? [] : {};
  Object.setPrototypeOf(result, Object.getPrototypeOf(original));
  for (const key of Reflect.ownKeys(original)) {
    const descriptor = Object.getOwnPropertyDescriptor(original, key)!;
    const configurable = Object.getOwnPropertyDescriptor(result, key)?.configurable ?? true;
    Reflect.defineProperty(result, key, {
      ...descriptor,
      configurable,
      ...('value' in descriptor && { writable: true }),
    });
  }
  return result as Bag;
}

/** The key that `using` calls: compilers fall back on the registered symbol where the engine has none. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** Runs `cleanUp` when `work` has returned or thrown, or if it gives a promise, when that has settled. */
export function finallyAfter<Result>(work: () => Result, cleanUp: () => void): Result {
  let result: Result | undefined;
  try {
    result = work();
    return isPromise(result) ? (Promise.resolve(result).finally(cleanUp) as Result) : result;
  } finally {
    if (!isPromise(result)) cleanUp();
  }
}
