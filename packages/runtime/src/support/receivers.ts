// A proxy or a copy stands in for an object in every way but one: it lacks the object's private members. So a method
// that is called on the stand-in may need the original as its `this`.
import type { AnyFunction } from './values';

const { toString } = Function.prototype;

export const sourceOf = (method: unknown): string => toString.call(method);

/** The engine does not tell whether a function uses `this`. A false yes costs only a slower call. */
export const maySeeThis = (value: unknown): boolean =>
  typeof value !== 'function' || /\b(this|super|eval)\b|\[native code]/.test(sourceOf(value));

/** A private name, the helper that Babel, tsc, SWC or esbuild writes for one, or a built-in's inner state. */
export const mayUsePrivateState = (method: unknown): boolean =>
  typeof method === 'function' && /\.#|(private|brand)\w*\)?\(|\[native code]/i.test(sourceOf(method));

/** Also a built-in constructor, and a class that Babel has made a function of. */
export const isClass = (value: unknown): boolean =>
  typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;

/** The same function, with its properties, whose `this` goes through `choose`. */
export const withReceiver = (method: AnyFunction, choose: (given: unknown) => unknown): AnyFunction =>
  new Proxy(method, { apply: (_, given, args) => Reflect.apply(method, choose(given), args) });
