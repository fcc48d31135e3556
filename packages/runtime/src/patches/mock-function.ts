// The runner's mock function, made to take a class as its implementation. The runner itself would call the class
// without `new`.
import { remember } from '@liveseam/protocol';
import { whileMaking } from '../lifetimes/birth';
import { whileConfiguring } from '../lifetimes/mock-state';
import type { Mock } from '../support/public-types';
import { type AnyFunction, type Bag, define, isClass, isObject } from '../support/values';
import { bareMockFunction } from './runner-tools';

const TAKING_IMPLEMENTATIONS = ['mockImplementation', 'mockImplementationOnce', 'withImplementation'];

/** Turns an implementation that the user gives, or the lack of one, into the one that the runner gets. */
export type Adapt = (given: AnyFunction | undefined) => AnyFunction | undefined;

/** By an implementation that the runner has got: the one that the user gave. */
const asGiven = new WeakMap<object, AnyFunction>();
/** For each mock function: the instances of other classes that it has made. */
const madeBy = new WeakMap<object, WeakSet<object>>();

/** A class makes its own instance, which takes the place of the `this` that the runner has recorded. */
export function recordInstance(mock: Mock, recorded: unknown, instance: unknown): unknown {
  // Jest before 28 keeps no contexts.
  for (const list of [mock.mock.instances, mock.mock.contexts ?? []]) {
    const index = list.lastIndexOf(recorded);
    if (index >= 0) list[index] = instance;
  }
  return instance;
}

/** Makes `instance instanceof mock` true, although the instance has the prototype of the class that made it. */
function countAsInstance(mock: Mock, instance: object): void {
  if (instance instanceof mock) return;
  // Subclasses inherit this method, and must not claim the mock's instances.
  function hasInstance(this: Bag, value: object): boolean {
    const inherits = Function.prototype[Symbol.hasInstance].call(this, value);
    return inherits || (this.prototype === mock.prototype && madeBy.get(mock)!.has(value));
  }
  if (!madeBy.has(mock)) define(mock, Symbol.hasInstance, hasInstance, false);
  remember(madeBy, mock, () => new WeakSet()).add(instance);
}

function constructing(mock: Mock, Class: AnyFunction): AnyFunction {
  return function (this: unknown, ...args: unknown[]): unknown {
    if (!isObject(this) || !(this instanceof mock)) return Class.apply(this, args);
    const isSubclass = Object.getPrototypeOf(this) !== mock.prototype;
    // A subclass reaches the class's methods only through the mock's prototype, if nothing else is there.
    if (isSubclass && Reflect.ownKeys(mock.prototype).length === 1 && !(this instanceof Class))
      Reflect.setPrototypeOf(mock.prototype, Class.prototype);
    const instance = Reflect.construct(Class, args, isSubclass ? this.constructor : Class) as object;
    countAsInstance(mock, instance);
    return recordInstance(mock, this, instance);
  };
}

function makeMockFunction(implementation: AnyFunction | undefined, adapt: Adapt): Mock {
  const mock = bareMockFunction(implementation && adapt(implementation));
  function prepare(given: AnyFunction | undefined): AnyFunction | undefined {
    const prepared = adapt(isClass(given) ? constructing(mock, given!) : given);
    if (given && prepared !== given) asGiven.set(prepared!, given);
    return prepared;
  }
  for (const name of TAKING_IMPLEMENTATIONS) {
    const take = (mock as unknown as Bag)[name] as AnyFunction | undefined;
    if (!take) continue;
    define(mock, name, (given: AnyFunction | undefined, ...rest: unknown[]) =>
      whileConfiguring(() => take.call(mock, prepare(given), ...rest)),
    );
  }
  const { getMockImplementation } = mock;
  define(mock, 'getMockImplementation', () => {
    const current = getMockImplementation.call(mock);
    return (current && asGiven.get(current)) ?? current;
  });
  return isClass(implementation) ? mock.mockImplementation(implementation!) : mock;
}

export const createMockFunction = (implementation?: AnyFunction, adapt: Adapt = (given) => given): Mock =>
  whileMaking(() => makeMockFunction(implementation, adapt));
