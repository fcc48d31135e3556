// The proxy that replaces a spied function. It has the mock function's methods, and forwards every other property to
// the real function. So a class has one set of statics, whether code reaches it through the spy or not.
import { remember } from '@liveseam/protocol';
import { host } from '../host/current';
import { failure } from '../support/errors';
import { createFieldTable } from '../support/field-table';
import { constructsThis, maySeeThis, mayUsePrivateState, nativeNameOf } from '../support/function-code';
import { agreeWithTarget, forwardingProxy } from '../support/proxies';
import type { Mock } from '../support/public-types';
import {
  type AnyFunction,
  type Bag,
  define,
  DISPOSE,
  findDescriptor,
  isClass,
  isFunctionKey,
  withReceiver,
} from '../support/values';

/** For each spy: its two halves, the mock function's first implementation, and the guard of `guardRecord`. */
const behind = createFieldTable<{ real: AnyFunction; mock: Mock; initial: unknown; guard?(): void }>();
/** Maps each method that a spy has handed out wrapped to the original, which is what an assignment must store. */
const methodsBehind = createFieldTable<AnyFunction>();

/** The function that a spy stands for. Any other value comes back as it is. */
export function behindSpy<Value>(value: Value): Value | AnyFunction {
  const real = behind.get(value as object)?.real;
  return real ? behindSpy(real) : value;
}

/** Whether `spy` is one of our spies, and this property of it belongs to the real function. */
export const isRealKey = (spy: object, key: PropertyKey): boolean =>
  behind.get(spy) !== undefined && (isFunctionKey(key) || !Object.hasOwn(behind.get(spy)!.mock, key));

/** The mock function behind a spy. A property that is defined there shows on the spy, and not on the real function. */
export const mockBehind = (spy: object): Mock => behind.get(spy)!.mock;

/**
 * For a spy that has missed calls: runs `guard` on each read of `spy.mock`, to tell the user. Without `guard` it
 * removes the one that is there. A runner that clears its mock functions does not trigger it.
 */
export const guardRecord = (spy: object, guard?: () => void): void => void (behind.get(spy)!.guard = guard);

/** Whether the spy still has the implementation that it was made with, which records the call and passes it on. */
export const onlyCallsThrough = (spy: object): boolean =>
  mockBehind(spy).getMockImplementation() === behind.get(spy)!.initial;

/**
 * The `this` for a static method that is called on a spy. It is the real class, which alone has the private statics.
 * But a method that says `new this` gets the spy, so that the spy records the construction.
 */
export function receiverFor(method: AnyFunction, given: unknown): unknown {
  const spied = behind.get(given as object);
  if (!spied || !constructsThis(method)) return behindSpy(given);
  if (!mayUsePrivateState(method)) return given;
  const problem = `${spied.real.name}.${method.name}() uses a private member, so its "new this" goes past the spy to the real class.`;
  const error = (remedy: string): Error =>
    failure('CANNOT_PATCH', `${problem} Spy on ${method.name} too, and ${remedy}.`);
  if (!onlyCallsThrough(given as object)) throw error('give it a result');
  guardRecord(given as object, () => {
    guardRecord(given as object);
    host().system.warn(error('count its calls').message);
  });
  return behindSpy(given);
}

/** Whether this is a function that uses its `this`, and so needs `receiverFor`. */
const isStaticMethod = (value: unknown, key: PropertyKey): value is AnyFunction =>
  typeof value === 'function' &&
  !(key in Function.prototype && nativeNameOf(value) !== undefined) &&
  !isClass(value) &&
  !('_isMockFunction' in value) &&
  maySeeThis(value);

/** The proxy's target. It has a `prototype` only if the real function has one, because a proxy cannot hide that. */
function targetFor(real: AnyFunction): object {
  const target = Object.hasOwn(real, 'prototype') ? function () {} : function () {}.bind(null);
  // Node's console.log() skips the traps and prints the target.
  define(target, 'name', Object.getOwnPropertyDescriptor(real, 'name')?.value, false);
  return target;
}

export function standInForFunction(
  real: AnyFunction,
  mock: Mock,
  calls: Pick<ProxyHandler<AnyFunction>, 'apply' | 'construct'>,
): Mock {
  const handedOut = new WeakMap<object, AnyFunction>();
  // Libraries such as jest-when keep state on a mock function, under names that start with `mock` or `__`. That state
  // must end with the spy, and not stay on the real function.
  const isMockKey = (key: PropertyKey): boolean =>
    !isRealKey(spy, key) ||
    key === DISPOSE ||
    (['mock', '__'].some((start) => String(key).startsWith(start)) && !(key in real));
  const ownerOf = (key: PropertyKey): Bag => (isMockKey(key) ? mock : real) as unknown as Bag;

  /** Methods such as `mockReturnValue` return the bare mock function. Make them return the spy. */
  const chained = (method: AnyFunction): AnyFunction =>
    function (...args) {
      const result = method.apply(mock, args);
      return result === mock ? spy : result;
    };

  function handOut(key: PropertyKey, value: unknown): unknown {
    const isChained = typeof value === 'function' && isMockKey(key) && String(key).startsWith('mock');
    if (!isChained && (isMockKey(key) || !isStaticMethod(value, key))) return value;
    const method = value as AnyFunction;
    return remember(handedOut, method, () => {
      const wrapped = isChained ? chained(method) : withReceiver(method, receiverFor.bind(null, method));
      methodsBehind.set(wrapped, method);
      return wrapped;
    });
  }
  const takeBack = (value: unknown): unknown => methodsBehind.get(value as object) ?? value;

  function describe(key: PropertyKey): PropertyDescriptor | undefined {
    const own = Reflect.getOwnPropertyDescriptor(real, key);
    if (!own || !(isMockKey(key) || 'value' in own)) return own;
    const { enumerable, configurable, writable = true } = own;
    return { enumerable, configurable, writable, value: handOut(key, ownerOf(key)[key]) };
  }

  const spy = forwardingProxy(real, {
    target: targetFor(real),
    holderFor: ownerOf,
    ...calls,
    // A receiver other than the spy is a subclass, whose static getters must get it as their `this`.
    get(_, key, receiver) {
      if (key === 'mock') behind.get(spy)!.guard?.();
      return handOut(key, Reflect.get(ownerOf(key), key, receiver === spy ? ownerOf(key) : receiver));
    },
    set(_, key, value, receiver) {
      const isOwn = receiver === spy;
      if (!isOwn && isMockKey(key) && !findDescriptor(real, key))
        return Reflect.set({}, key, value, receiver);
      return Reflect.set(ownerOf(key), key, takeBack(value), isOwn ? ownerOf(key) : receiver);
    },
    getOwnPropertyDescriptor: (target, key) => agreeWithTarget(target, key, describe(key)),
    defineProperty(target, key, given) {
      const descriptor = 'value' in given ? { ...given, value: takeBack(given.value) } : given;
      const isDone = Reflect.defineProperty(ownerOf(key), key, descriptor);
      if (!given.configurable) agreeWithTarget(target, key, describe(key));
      return isDone;
    },
    preventExtensions(target) {
      Object.setPrototypeOf(target, Object.getPrototypeOf(real));
      for (const key of Reflect.ownKeys(target)) if (!Object.hasOwn(real, key)) delete (target as Bag)[key];
      for (const key of Reflect.ownKeys(real)) Reflect.defineProperty(target, key, describe(key)!);
      return Reflect.preventExtensions(real) && Reflect.preventExtensions(target);
    },
  }) as unknown as Mock;
  behind.set(spy, { real, mock, initial: mock.getMockImplementation() });
  return spy;
}
