// A spy that does what the real function does: when called, with `new`, and through `util.promisify`.
import { whileMaking } from '../lifetimes/birth';
import type { Mock } from '../support/public-types';
import { isClass } from '../support/receivers';
import { type AnyFunction, type Bag, isObject } from '../support/values';
import { createMockFunction, recordInstance } from './mock-function';
import { behindSpy, defineOnSpy, receiverFor, standInForFunction } from './spied-function';

const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

/** The runner calls an implementation without `new.target`. This has it, by the `this` of each construction. */
const newTargets = new WeakMap<object, AnyFunction>();
/** By the callback that a promisified spy has added to its arguments: takes the real function's own promise. */
const promiseTakers = new WeakMap<object, (make: () => unknown) => unknown>();

const promisifiedOf = (value: unknown): AnyFunction | undefined =>
  (value as Bag)[PROMISIFIED] as AnyFunction | undefined;

/**
 * `util.promisify` would find the real function's own promise version, and go past the spy. This one calls the spy with
 * a callback. It may be made before the spy gets an implementation, so only each call can tell which result counts.
 */
const promisified = (spy: Mock): AnyFunction =>
  function (...args) {
    let settle!: AnyFunction;
    let result: unknown = new Promise((resolve, reject) => {
      settle = (error, value) => (error ? reject(error) : resolve(value));
    });
    let isReal = false;
    promiseTakers.set(settle, (make) => {
      isReal = true;
      return (result = make());
    });
    try {
      spy.call(this, ...args, settle);
    } catch (error) {
      if (isReal) throw error;
      settle(error);
    }
    return result;
  };

function isConstructor(value: AnyFunction): boolean {
  try {
    return Boolean(new (new Proxy(value, { construct: () => ({}) }) as unknown as new () => object)());
  } catch {
    return false;
  }
}

/** `current` gives what the spy stands in front of, which may change while it is in place. */
export function callThrough(real: AnyFunction, current: () => unknown = () => real): Mock {
  const mock = createMockFunction(function (this: unknown, ...args) {
    const target = current() as AnyFunction;
    const newTarget = newTargets.get(this as object);
    if (newTarget && isConstructor(target)) {
      newTargets.delete(this as object);
      return recordInstance(
        mock,
        this,
        Reflect.construct(target, args, newTarget === spy ? target : newTarget),
      );
    }
    const takePromise = promisifiedOf(target) && promiseTakers.get(args.at(-1) as object);
    if (takePromise) return takePromise(() => promisifiedOf(target)!.apply(this, args.slice(0, -1)));
    return Reflect.apply(target, receiverFor(target, this), args);
  });
  if (isObject(real.prototype)) mock.prototype = real.prototype;

  const spy = standInForFunction(real, mock, (args, newTarget) => {
    const receiver = Object.create(newTarget.prototype ?? mock.prototype) as object;
    newTargets.set(receiver, newTarget);
    const result: unknown = Reflect.apply(mock, receiver, args);
    return isObject(result) ? result : receiver;
  });
  if (promisifiedOf(behindSpy(real))) defineOnSpy(spy, PROMISIFIED, promisified(spy), false);
  return spy;
}

/** What `fn()` gives. One that is made from a class has that class's statics and prototype. */
export function mockFunctionFrom(implementation?: AnyFunction): Mock {
  return isClass(implementation)
    ? whileMaking(() => callThrough(implementation!).mockImplementation(implementation!))
    : createMockFunction(implementation);
}
