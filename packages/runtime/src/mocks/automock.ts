// Builds a mock from the shape of a real module, without running any of its getters.
import { isObject, remember } from '@liveseam/protocol';
import { holderOf, isCommonJs } from '../modules/shape';
import { callThrough, lastingSpy } from '../patches/call-through';
import { createMockFunction } from '../patches/mock-function';
import { mockBehind } from '../patches/spied-function';
import { defineLive, forwardTo, shallowCopy } from '../support/copies';
import {
  type AnyFunction,
  type Bag,
  boundTo,
  define,
  describeMember,
  isFunctionKey,
  isMockFunction,
  ownValue,
  prototypesOf,
} from '../support/values';
import { addedToDataType, isDataPrototype, isLanguagesOwn } from './language-types';
import { isExportGetter, isForPromisify, methodsInherited, noteCommonJsExports } from './members';
import { withEsModuleFlag } from './mock-exports';

/** Maps each real value to its mock, so that cycles end and shared values stay shared. */
type Mocks = Map<unknown, unknown>;

/**
 * Gives an instance its own spy for each inherited method. As in Jest, each instance then records its own calls, and
 * passes them on to whatever its prototype has at the time.
 */
function addOwnMethods(instance: Bag, prototype: Bag): Bag {
  for (const key of methodsInherited(instance, prototype)) {
    const current = (): unknown => prototype[key];
    const spy = callThrough(current() as AnyFunction, { current, survivesReset: () => true });
    define(instance, key, spy, false);
  }
  return instance;
}

const withOwnMethods = (mock: AnyFunction): AnyFunction =>
  new Proxy(mock, {
    construct: (target, args, newTarget) =>
      addOwnMethods(Reflect.construct(target, args, newTarget), target.prototype),
  });

function mockMembers(real: Bag, mock: Bag, seen: Mocks): void {
  for (const key of Reflect.ownKeys(real)) {
    const isMocksOwn = isFunctionKey(key) || Object.hasOwn(mock, key) || isForPromisify(key);
    if (typeof real === 'function' && isMocksOwn) continue;
    const member = describeMember(real, key);
    const { value, get, set, enumerable } = member;
    if (isExportGetter(real, member)) defineLive(mock, key, () => mockWhole(real[key], seen), enumerable);
    else if (get || set) {
      // A test may give a lone getter its value by assignment, as it can in Jest's automock.
      const assign = function (this: Bag, given: unknown): void {
        define(this, key, given, enumerable);
      };
      const accessors = { get: get && createMockFunction(), set: set ? createMockFunction() : assign };
      Object.defineProperty(mock, key, { ...accessors, enumerable, configurable: true });
    } else define(mock, key, mockValue(value, seen), enumerable);
  }
}

/**
 * For an instance of a subclass of Map or the like: only the subclass's methods are mocked. Map's own methods go on
 * working, on the real instance's entries.
 */
function keepData(real: Bag, mock: Bag, added: object[]): void {
  for (const prototype of prototypesOf(real).slice(added.length)) {
    for (const key of Reflect.ownKeys(prototype)) {
      if (key === 'constructor' || [mock, ...added].some((each) => Object.hasOwn(each, key))) continue;
      const value = ownValue(prototype, key);
      if (typeof value === 'function') define(mock, key, boundTo(value, real), false);
      else Object.defineProperty(mock, key, forwardTo(real, key, false));
    }
  }
}

/** `isShape`: `real` is a module's exports or a prototype, so it is copied even if it is an array or a Map. */
function mockValue(real: unknown, seen: Mocks, isShape = false): unknown {
  if (seen.has(real)) return seen.get(real);
  if (Array.isArray(real) && !isShape) return [];
  if (!isObject(real) || isLanguagesOwn(real)) return real;
  const added = isShape ? undefined : addedToDataType(real);
  if (added?.every((each) => Reflect.ownKeys(each).length <= 1)) return real;

  const mock = (typeof real === 'function' ? withOwnMethods(createMockFunction()) : {}) as unknown as Bag;
  seen.set(real, mock);
  // Keep `Map.prototype` itself in the chain, so that `instanceof Map` holds for the mock of a subclass.
  const parent = isDataPrototype(real)
    ? real
    : (mockValue(Object.getPrototypeOf(real), seen, true) as object | null);
  if (typeof real !== 'function' || seen.has(Object.getPrototypeOf(real)))
    Object.setPrototypeOf(mock, parent);
  if (typeof real === 'function') {
    define(mock, 'name', ownValue(real, 'name'), false);
    if (isObject((real as Bag).prototype)) mock.prototype = mockValue((real as Bag).prototype, seen, true);
  }
  mockMembers(real, mock, seen);
  if (added) keepData(real, mock, added);
  return mock;
}

/**
 * Mocks a value, and then gives each new instance its own methods. That comes last because, in a cycle, an instance can
 * be reached before its prototype has been mocked.
 */
function mockWhole(real: unknown, seen: Mocks, isShape = false): unknown {
  const known = seen.size;
  const whole = mockValue(real, seen, isShape);
  for (const mock of seen.size > known ? ([...seen.values()].slice(known) as Bag[]) : []) {
    const isInstance = typeof mock === 'object' && !Object.hasOwn(mock, 'constructor');
    if (isInstance && isMockFunction(mock.constructor)) addOwnMethods(mock, Object.getPrototypeOf(mock));
  }
  return whole;
}

/**
 * The value from which to make a module's mock: the exports of CommonJS, or an object with an ES module's exports. A
 * function with the `__esModule` flag counts as CommonJS, so that its mock can be called.
 */
export function asObject(exports: unknown): unknown {
  if (!isCommonJs(exports) && typeof exports !== 'function') return withEsModuleFlag(exports as Bag);
  const whole = holderOf(exports);
  if (isObject(whole)) noteCommonJsExports(whole);
  return whole;
}

export const automockValue = (real: unknown): unknown => mockWhole(real, new Map(), true);

export function automock(exports: unknown): unknown {
  const real = asObject(exports);
  return mockWhole(real, new Map(), !Array.isArray(real));
}

/** For `{ spy: true }`: a copy of the real exports, with a spy in place of each function. */
export function spyOnAll(exports: unknown): unknown {
  const real = asObject(exports);
  if (!isObject(real)) return real;
  const copy =
    typeof real === 'function' ? (lastingSpy(real as AnyFunction) as unknown as Bag) : shallowCopy(real);
  // Properties written to a spy go to the real function, which must stay as it is.
  const holder = typeof real === 'function' ? mockBehind(copy) : copy;
  for (const key of Object.keys(real)) {
    const member = describeMember(real, key);
    // With `exports.default = module.exports`, both must be the same spy.
    const spies = new Map<unknown, unknown>([[real, copy]]);
    const spyFor = (value: unknown): unknown =>
      typeof value === 'function' || value === real
        ? remember(spies, value, () => lastingSpy(value as AnyFunction))
        : value;
    if (isExportGetter(real, member)) defineLive(holder, key, () => spyFor(real[key]));
    else if (typeof member.value === 'function') define(holder, key, spyFor(member.value));
  }
  return copy;
}
