// Makes spies that call through to the real function: when called, with `new`, and through `util.promisify`.
import { isObject } from '@liveseam/protocol';
import { isInFactory, whileMaking } from '../lifetimes/birth';
import { isRestored } from '../lifetimes/restore';
import { nativeNameOf } from '../support/function-code';
import type { Mock } from '../support/public-types';
import { type AnyFunction, type Bag, define, holds, isClass } from '../support/values';
import { type Adapt, createMockFunction, recordInstance } from './mock-function';
import { addRestorableMark } from './runner-tools';
import { behindSpy, receiverFor, standInForFunction } from './spied-function';

interface SpyRules {
  /** Gives the function to call through to. It can change, as when a patch beneath the spy is restored. */
  current?(): unknown;
  /** Whether the spy goes on calling through after a reset. Otherwise it then returns undefined. */
  survivesReset?(): boolean;
  /**
   * Called each time the user gives the spy an implementation, as `mockReturnValue` does. It may return a check. Once
   * that check is true, the spy ignores the implementation and calls through again.
   */
  watchImplementation?(): (() => boolean) | undefined;
  /** Called as each call starts, whatever the implementation is. */
  onCall?(): void;
  /** Gets each result of the real function. `isNew` is set if it was called with `new`. */
  onResult?(result: unknown, isNew: boolean): void;
}

const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

/** The `new.target` of each construction, by its `this`. A mock function calls its implementation without `new`. */
const newTargets = new WeakMap<object, AnyFunction>();
/**
 * Recognises the callback that a promisified spy adds to its arguments. If the spy calls through, it gives the entry a
 * function that makes the real promise.
 */
const promiseTakers = new WeakMap<object, (make: () => unknown) => unknown>();

const promisifiedOf = (value: unknown): AnyFunction | undefined =>
  (value as Bag)[PROMISIFIED] as AnyFunction | undefined;

/**
 * The spy's version for `util.promisify`, which would otherwise find the real function's version and skip the spy. It
 * calls the spy with a callback. If the spy calls through, the result is the real version's promise, and else the
 * callback's value. Only each call can tell which, because the spy may get an implementation later.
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
const isConstructor = (value: AnyFunction): boolean => holds(() => !!Reflect.construct(Object, [], value));

export function callThrough(real: AnyFunction, rules: SpyRules = {}): Mock {
  const { current = () => real, survivesReset, watchImplementation, onCall, onResult } = rules;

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

  // A mock function records calls with built-in methods such as `push`. A spy on `push` must not record those uses, or
  // it would recurse without end.
  const isBuiltIn = Boolean(nativeNameOf(real)) && !real.prototype;
  let isRecording = false;

  // `mockImplementation()` without a function silences a spy. Give it an empty one, or it would look like a reset.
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
      onCall?.();
      // Runners do not announce a reset, so check on each call whether the implementation has gone.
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

/** An implementation that a test gives lasts until `restoreAll()`. One that a factory gives is part of the mock. */
function untilRestored(): (() => boolean) | undefined {
  if (isInFactory()) return undefined;
  const mark = addRestorableMark();
  return () => isRestored(mark);
}

/**
 * A spy for `{ spy: true }`. It is part of a mock and cannot be removed, so a reset or a restore makes it call through
 * again.
 */
export const lastingSpy = (real: AnyFunction, rules?: SpyRules): Mock =>
  callThrough(real, { survivesReset: () => true, watchImplementation: untilRestored, ...rules });

/** This is `fn()`. A mock function that is made from a class has that class's statics and prototype. */
export function mockFunctionFrom(implementation?: AnyFunction): Mock {
  return isClass(implementation)
    ? whileMaking(() => callThrough(implementation!).mockImplementation(implementation!))
    : createMockFunction(implementation);
}
