import { host } from '../host/current';
import type { Mock } from '../support/public-types';
import { type AnyFunction, define } from '../support/values';

/** A mock function that does what `current()` does, also with `new`, and has the real one's statics. */
export function callThrough(real: AnyFunction, current: () => unknown = () => real): Mock {
  const spy = host().runner.fn(function (this: unknown, ...args) {
    const target = current() as AnyFunction;
    const isNew = real.prototype !== undefined && this instanceof spy;
    if (!isNew || !/^class\b|\[native code\]/.test(Function.prototype.toString.call(target)))
      return target.apply(this, args);
    // A class cannot be applied to the `this` that the mock made, so its own instance takes that one's place.
    const instance: unknown = Reflect.construct(
      target,
      args,
      Object.getPrototypeOf(this) === real.prototype ? target : this!.constructor,
    );
    // Jest before 28 keeps no contexts.
    for (const list of [spy.mock.instances, spy.mock.contexts ?? []])
      if (list.includes(this)) list[list.lastIndexOf(this)] = instance;
    return instance;
  });
  if (real.prototype) spy.prototype = real.prototype;
  for (const key of ['name', 'length'] as const) define(spy, key, real[key], false);
  // util.promisify would find the real function's own promise version, and go past the spy.
  define(spy, Symbol.for('nodejs.util.promisify.custom'), undefined, false);
  return Object.setPrototypeOf(spy, real) as Mock;
}
