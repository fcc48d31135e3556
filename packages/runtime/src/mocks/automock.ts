// Builds a mock from the shape of a real module, without running any of its getters.
import { host } from '../host/current';
import { holderOf, isBuiltinExports, isCommonJs } from '../modules/shape';
import { callThrough } from '../patches/call-through';
import {
  type AnyFunction,
  type Bag,
  define,
  isFlaggedEsModule,
  isObject,
  shallowCopy,
} from '../support/values';
import { withEsModuleFlag } from './mock-exports';

const FUNCTION_KEYS = new Set<PropertyKey>(['length', 'name', 'arguments', 'caller', 'prototype']);
const KEPT_AS_IS = /Map|Set|Date|RegExp|Promise|Array|Buffer|Error|URL/;

const tagOf = (value: object): string =>
  Object.hasOwn(value, Symbol.toStringTag) ? '' : Object.prototype.toString.call(value);

/** Object.prototype, Function.prototype and the error classes, in any realm. */
function isLanguagesOwn(prototype: object): boolean {
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value ?? prototype;
  return (
    typeof owner === 'function' &&
    /^function (Object|\w*Function|\w*Error)\(\) \{\s*\[native/.test(Function.prototype.toString.call(owner))
  );
}

/** As in Jest, each instance records its own calls, and passes them on to the prototype's mock. */
function withOwnMethods(mock: AnyFunction): AnyFunction {
  return new Proxy(mock, {
    construct(target, args, newTarget) {
      const instance = Reflect.construct(target, args, newTarget) as Bag;
      for (
        let each = target.prototype as Bag;
        each && !isLanguagesOwn(each);
        each = Object.getPrototypeOf(each)
      ) {
        for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(each))) {
          if (key === 'constructor' || typeof value !== 'function' || instance[key] !== value) continue;
          const passOn = function (this: unknown, ...rest: unknown[]): unknown {
            return (value as AnyFunction).apply(this, rest);
          };
          define(instance, key, host().runner.fn(passOn), false);
        }
      }
      return instance;
    },
  });
}

function mockValue(real: unknown, seen: Map<unknown, unknown>, isExports = false): unknown {
  if (seen.has(real)) return seen.get(real);
  if (Array.isArray(real)) return [];
  if (!isObject(real) || isLanguagesOwn(real) || (!isExports && KEPT_AS_IS.test(tagOf(real)))) return real;

  const mock = (typeof real === 'function' ? withOwnMethods(host().runner.fn()) : {}) as unknown as Bag;
  seen.set(real, mock);
  const parent = mockValue(Object.getPrototypeOf(real), seen, true) as object | null;
  if (typeof real !== 'function' || seen.has(Object.getPrototypeOf(real)))
    Object.setPrototypeOf(mock, parent);
  if (typeof real === 'function') {
    define(mock, 'name', Object.getOwnPropertyDescriptor(real, 'name')?.value, false);
    if (isObject((real as Bag).prototype)) mock.prototype = mockValue((real as Bag).prototype, seen, true);
  }

  for (const key of Reflect.ownKeys(real)) {
    const isMocksOwn = typeof real === 'function' && (FUNCTION_KEYS.has(key) || Object.hasOwn(mock, key));
    if (isMocksOwn) continue;
    const { value, get, set, enumerable } = Object.getOwnPropertyDescriptor(real, key)!;
    const accessors = { get: get && host().runner.fn(), set: set && host().runner.fn() };
    // A module's getters are its re-exports, and a built-in's are its lazy parts.
    const isExport = get && (isFlaggedEsModule(real) || isBuiltinExports(real));
    if (isExport)
      Object.assign(accessors, {
        get: () => mockValue(real[key], seen),
        set: (next: unknown) => define(mock, key, next),
      });
    if (get || set) Object.defineProperty(mock, key, { ...accessors, enumerable, configurable: true });
    else define(mock, key, mockValue(value, seen), enumerable);
  }
  return mock;
}

const asObject = (exports: unknown): unknown =>
  isCommonJs(exports) ? holderOf(exports) : withEsModuleFlag(exports as Bag);

export const automock = (exports: unknown): unknown => mockValue(asObject(exports), new Map(), true);

/** The real module, with each exported function behind a spy. */
export function spyOnAll(exports: unknown): unknown {
  const real = asObject(exports);
  if (!isObject(real)) return real;
  const copy =
    typeof real === 'function' ? (callThrough(real as AnyFunction) as unknown as Bag) : shallowCopy(real);
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(real))) {
    if (!descriptor.enumerable) continue;
    const value: unknown = descriptor.get && isFlaggedEsModule(real) ? real[key] : descriptor.value;
    if (typeof value === 'function') define(copy, key, callThrough(value as AnyFunction));
  }
  return copy;
}
