// Small tests and operations on the user's values, which may be proxies or come from another realm.
import { attempt, isObject } from '@liveseam/protocol';

export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;
export type Bag = Record<PropertyKey, unknown>;

/** This also works for an object from another realm, such as one that a built-in gives to a Jest sandbox. */
export function isPlainObject(value: unknown): value is Bag {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether functions have this property by nature, so that it is no static member. */
export const isFunctionKey = (key: PropertyKey): boolean =>
  typeof key === 'string' && ['length', 'name', 'arguments', 'caller', 'prototype'].includes(key);

export const isMockFunction = (value: unknown): boolean =>
  typeof value === 'function' && '_isMockFunction' in value;

/** A read-only `prototype` marks a class, a built-in constructor, and a class that Babel has compiled to ES5. */
export const isClass = (value: unknown): boolean =>
  typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;

/** The same function, with its properties, but called with `choose(this)` as its `this`. */
export const withReceiver = (value: unknown, choose: (given: unknown) => unknown): AnyFunction =>
  new Proxy(value as AnyFunction, {
    apply: (method, given, args) => Reflect.apply(method, choose(given), args),
  });

export const isFlaggedEsModule = (value: unknown): boolean => isObject(value) && value.__esModule === true;

/** Sets a property without running a setter, so `__proto__` is a key like any other. */
export function define(object: object, key: PropertyKey, value: unknown, enumerable = true): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
}

/** The value of an own data property. No getter runs. */
export const ownValue = (object: object, key: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(object, key)?.value;

/** The same method, always called on `receiver`. Unlike a bound function, it keeps its properties. */
export const boundTo = (method: unknown, receiver: object): AnyFunction =>
  withReceiver(method, () => receiver);

export function findDescriptor(object: object | null, key: PropertyKey): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, key) ?? findDescriptor(Object.getPrototypeOf(object), key))
    : undefined;
}

/** Runs a check on a user's object, whose getters or proxy traps may throw. An error counts as false. */
export const holds = (check: () => boolean): boolean => attempt(check) ?? false;

/** `key in object`, which throws on what Vitest gives for a CommonJS module that exports a primitive. */
export const hasKey = (object: object, key: PropertyKey): boolean => holds(() => key in object);

/** Also true for a proxy that gives the member on a read, but has no `has` trap. */
export const hasMember = (object: Bag, key: PropertyKey): boolean =>
  hasKey(object, key) || object[key] !== undefined;

/** An own property's descriptor, with the value that a read gives, which for a proxy may differ. No getter runs. */
export function describeMember(object: Bag, key: PropertyKey): PropertyDescriptor {
  const own = Object.getOwnPropertyDescriptor(object, key) ?? { enumerable: true };
  return own.get || own.set ? own : { ...own, value: object[key] };
}

/** The prototypes of an object, without those that every object, function or array has. */
export function prototypesOf(object: object): Bag[] {
  const prototype = Object.getPrototypeOf(object) as Bag | null;
  const isCommon =
    !prototype ||
    Array.isArray(prototype) ||
    Object.hasOwn(prototype, 'isPrototypeOf') ||
    (typeof prototype === 'function' && Object.hasOwn(prototype, 'bind'));
  return isCommon ? [] : [prototype, ...prototypesOf(prototype)];
}

/** The key that `using` calls. Where the engine has no `Symbol.dispose`, compilers use the registered symbol. */
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');
