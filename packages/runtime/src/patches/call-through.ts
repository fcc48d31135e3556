// A spy that does what the real function does: when called, with `new`, and through `util.promisify`.
import { isInFactory, whileMaking } from '../lifetimes/birth';
import { isRestored } from '../lifetimes/restore';
import { nativeNameOf } from '../support/function-code';
import type { Mock } from '../support/public-types';
import { type AnyFunction, attempt, type Bag, define, isClass, isObject } from '../support/values';
import { type Adapt, createMockFunction, recordInstance } from './mock-function';
import { addRestorableMark } from './runner-tools';
import { behindSpy, receiverFor, standInForFunction } from './spied-function';

export interface SpyRules {
  /** Gives what the spy stands in front of, which may change while it is in place. */
  current?(): unknown;
  /** Whether the spy goes on calling through after a reset. Otherwise it then returns undefined. */
  survivesReset?(): boolean;
  /**
   * Called each time the user gives the spy an implementation, as `mockReturnValue` does. Once the function that it
   * returns says true, the spy ignores that implementation and calls through.
   */
  watchImplementation?(): (() => boolean) | undefined;
  /** Hears of what the real function has returned, or with `isNew` constructed. */
  onResult?(result: unknown, isNew: boolean): void;
}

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

/** Throws if `value` cannot be a `new.target`, and does not call it. */
const isConstructor = (value: AnyFunction): boolean => attempt(() => !!Reflect.construct(Object, [], value));

export function callThrough(real: AnyFunction, rules: SpyRules = {}): Mock {
  const { current = () => real, survivesReset, watchImplementation, onResult } = rules;

  function callReal(this: unknown, ...args: unknown[]): unknown {
    const target = current() as AnyFunction;
    const newTarget = newTargets.get(this as object);
    if (newTarget && isConstructor(target)) {
      newTargets.delete(this as object);
      const instance: unknown = Reflect.construct(target, args, newTarget === spy ? target : newTarget);
      onResult?.(instance, true);
      return recordInstance(mock, this, instance);
    }
    const takePromise = promisifiedOf(target) && promiseTakers.get(args.at(-1) as object);
    if (takePromise) return takePromise(() => promisifiedOf(target)!.apply(this, args.slice(0, -1)));
    const result: unknown = Reflect.apply(target, receiverFor(target, this), args);
    onResult?.(result, false);
    return result;
  }

  // To record a call, the runner uses built-in methods such as `push`. A spy on one must let that use through.
  const isBuiltIn = Boolean(nativeNameOf(real)) && !real.prototype;
  let isRecording = false;

  // `mockImplementation()` with no function silences a spy, and must not look like a reset.
  const adapt: Adapt = (given = () => {}) => {
    const isOverruled = given === callReal ? undefined : watchImplementation?.();
    if (!isOverruled && !isBuiltIn) return given;
    return function (...args) {
      isRecording = false;
      return (isOverruled?.() ? callReal : given).apply(this, args);
    };
  };
  const mock = createMockFunction(callReal, adapt);
  if (isObject(real.prototype)) mock.prototype = real.prototype;

  function apply(_: unknown, receiver: unknown, args: unknown[]): unknown {
    if (isRecording) return Reflect.apply(real, receiver, args);
    isRecording = isBuiltIn;
    try {
      // The runners reset mock functions without telling, so this is the first chance to notice.
      if (survivesReset?.() && !mock.getMockImplementation()) mock.mockImplementation(callReal);
      return Reflect.apply(mock, receiver, args);
    } finally {
      isRecording = false;
    }
  }

  const spy = standInForFunction(real, mock, {
    apply,
    construct(target, args, newTarget) {
      const receiver = Object.create(newTarget.prototype ?? mock.prototype) as object;
      newTargets.set(receiver, newTarget as AnyFunction);
      const result = apply(target, receiver, args);
      return isObject(result) ? result : receiver;
    },
  });
  if (promisifiedOf(behindSpy(real))) define(mock, PROMISIFIED, promisified(spy), false);
  return spy;
}

/** What a factory tells a spy is part of its mock, and lasts as long. */
function untilRestored(): (() => boolean) | undefined {
  if (isInFactory()) return undefined;
  const mark = addRestorableMark();
  return () => isRestored(mark);
}

/** A spy of `{ spy: true }`. It cannot be taken off, so a reset or a restore makes it call through again. */
export const lastingSpy = (real: AnyFunction, rules?: SpyRules): Mock =>
  callThrough(real, { survivesReset: () => true, watchImplementation: untilRestored, ...rules });

/** What `fn()` gives. One that is made from a class has that class's statics and prototype. */
export function mockFunctionFrom(implementation?: AnyFunction): Mock {
  return isClass(implementation)
    ? whileMaking(() => callThrough(implementation!).mockImplementation(implementation!))
    : createMockFunction(implementation);
}
