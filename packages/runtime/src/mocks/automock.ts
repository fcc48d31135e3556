// Builds a mock from the shape of a real module, without running any of its getters.
import { holderOf, isBuiltinExports, isCommonJs, isNamespace } from '../modules/shape';
import { callThrough } from '../patches/call-through';
import { createMockFunction } from '../patches/mock-function';
import { defineOnSpy } from '../patches/spied-function';
import { forwardTo, shallowCopy } from '../support/copies';
import { withReceiver } from '../support/receivers';
import {
  type AnyFunction,
  type Bag,
  define,
  describeMember,
  isFlaggedEsModule,
  isFunctionKey,
  isObject,
  prototypesOf,
} from '../support/values';
import { addedToDataType, isDataPrototype, isLanguagesOwn } from './language-types';
import { withEsModuleFlag } from './mock-exports';

type Mocks = Map<unknown, unknown>;

/** By these, `util.promisify` would go past a mock function, or reshape what it gives. */
export const isForPromisify = (key: PropertyKey): boolean =>
  typeof key === 'symbol' && /promisify/i.test(String(key));

/** A module's getters are its re-exports, and a built-in's are its lazy parts. */
export const hasExportGetters = (real: object): boolean =>
  isNamespace(real) ||
  isBuiltinExports(real) ||
  (Object.hasOwn(real, '__esModule') && isFlaggedEsModule(real));

/** As in Jest, each instance records its own calls, and passes them on to the prototype's mock. */
export function addOwnMethods(instance: Bag, prototypes: Bag[]): Bag {
  for (const each of Object.isExtensible(instance) ? prototypes : []) {
    if (isLanguagesOwn(each)) break;
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(each))) {
      if (key === 'constructor' || typeof value !== 'function' || instance[key] !== value) continue;
      const passOn = function (this: unknown, ...rest: unknown[]): unknown {
        return (value as AnyFunction).apply(this, rest);
      };
      define(instance, key, createMockFunction(passOn), false);
    }
  }
  return instance;
}

const withOwnMethods = (mock: AnyFunction): AnyFunction =>
  new Proxy(mock, {
    construct: (target, args, newTarget) =>
      addOwnMethods(Reflect.construct(target, args, newTarget), [
        target.prototype,
        ...prototypesOf(target.prototype),
      ]),
  });

function mockMembers(real: Bag, mock: Bag, seen: Mocks): void {
  for (const key of Reflect.ownKeys(real)) {
    const isMocksOwn = isFunctionKey(key) || Object.hasOwn(mock, key) || isForPromisify(key);
    if (typeof real === 'function' && isMocksOwn) continue;
    const { value, get, set, enumerable } = describeMember(real, key);
    const accessors =
      get && hasExportGetters(real)
        ? { get: () => mockValue(real[key], seen), set: (next: unknown) => define(mock, key, next) }
        : { get: get && createMockFunction(), set: set && createMockFunction() };
    if (get || set) Object.defineProperty(mock, key, { ...accessors, enumerable, configurable: true });
    else define(mock, key, mockValue(value, seen), enumerable);
  }
}

/** An instance of a subclass of Map, say, keeps its entries as a plain Map does. Only what the subclass adds is mocked. */
function keepData(real: Bag, mock: Bag, added: object[]): void {
  for (const prototype of prototypesOf(real).slice(added.length)) {
    for (const key of Reflect.ownKeys(prototype)) {
      if (key === 'constructor' || [mock, ...added].some((each) => Object.hasOwn(each, key))) continue;
      const { value } = Object.getOwnPropertyDescriptor(prototype, key)!;
      if (typeof value === 'function')
        define(
          mock,
          key,
          withReceiver(value as AnyFunction, () => real),
          false,
        );
      else Object.defineProperty(mock, key, forwardTo(real, key, false));
    }
  }
}

/** `isShape`: a module's exports or a prototype, which is copied whatever it inherits from. */
function mockValue(real: unknown, seen: Mocks, isShape = false): unknown {
  if (seen.has(real)) return seen.get(real);
  if (Array.isArray(real) && !isShape) return [];
  if (!isObject(real) || isLanguagesOwn(real)) return real;
  const added = isShape ? undefined : addedToDataType(real);
  if (added?.every((each) => Reflect.ownKeys(each).length <= 1)) return real;

  const mock = (typeof real === 'function' ? withOwnMethods(createMockFunction()) : {}) as unknown as Bag;
  seen.set(real, mock);
  // So that the mock of a Map's subclass is still an instance of Map.
  const parent = isDataPrototype(real)
    ? real
    : (mockValue(Object.getPrototypeOf(real), seen, true) as object | null);
  if (typeof real !== 'function' || seen.has(Object.getPrototypeOf(real)))
    Object.setPrototypeOf(mock, parent);
  if (typeof real === 'function') {
    define(mock, 'name', Object.getOwnPropertyDescriptor(real, 'name')?.value, false);
    if (isObject((real as Bag).prototype)) mock.prototype = mockValue((real as Bag).prototype, seen, true);
  }
  mockMembers(real, mock, seen);
  if (added) keepData(real, mock, added);
  return mock;
}

/** CommonJS may flag a function as an ES module, and it stays a function. */
export function asObject(exports: unknown): unknown {
  return isCommonJs(exports) || typeof exports === 'function'
    ? holderOf(exports)
    : withEsModuleFlag(exports as Bag);
}

export const automockValue = (real: unknown): unknown => mockValue(real, new Map(), true);

export function automock(exports: unknown): unknown {
  const real = asObject(exports);
  return mockValue(real, new Map(), !Array.isArray(real));
}

/** The real module, with each exported function behind a spy. */
export function spyOnAll(exports: unknown): unknown {
  const real = asObject(exports);
  if (!isObject(real)) return real;
  const copy =
    typeof real === 'function' ? (callThrough(real as AnyFunction) as unknown as Bag) : shallowCopy(real);
  for (const key of Object.keys(real)) {
    const member = describeMember(real, key);
    const value: unknown = member.get && isFlaggedEsModule(real) ? real[key] : member.value;
    if (typeof value !== 'function') continue;
    // As `exports.default = module.exports`, which must be the same spy.
    const spy = Object.is(value, real) ? copy : callThrough(value as AnyFunction);
    (typeof real === 'function' ? defineOnSpy : define)(copy, key, spy);
  }
  return copy;
}
