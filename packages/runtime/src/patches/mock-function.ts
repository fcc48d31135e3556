// Makes a mock function whose `mockImplementation` also accepts a class. A bare one would call the class without `new`.
import { isObject, remember } from '@liveseam/protocol';
import { whileMaking } from '../lifetimes/birth';
import { whileConfiguring } from '../lifetimes/mock-state';
import type { Mock } from '../support/public-types';
import { type AnyFunction, type Bag, define, isClass } from '../support/values';
import { bareMockFunction } from './runner-tools';

const TAKING_IMPLEMENTATIONS = ['mockImplementation', 'mockImplementationOnce', 'withImplementation'];

/** Maps the implementation that the user gives, if any, to the one that the bare mock function gets. */
export type Adapt = (given: AnyFunction | undefined) => AnyFunction | undefined;

/** Maps each wrapped implementation back to the user's, which `getMockImplementation()` must return. */
const asGiven = new WeakMap<object, AnyFunction>();
/** For each mock function: the instances that it has made by constructing a class. */
const madeBy = new WeakMap<object, WeakSet<object>>();

/** A class makes its own instance, so put that in `mock.instances` in place of the recorded `this`. */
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

/** Wraps a class in a plain function, which constructs the class when the mock function is called with `new`. */
function constructing(mock: Mock, Class: AnyFunction): AnyFunction {
  return function (this: unknown, ...args: unknown[]): unknown {
    if (!isObject(this) || !(this instanceof mock)) return Class.apply(this, args);
    const isSubclass = Object.getPrototypeOf(this) !== mock.prototype;
    // For `class Sub extends mock`, instances must inherit the class's methods. Link the mock's prototype to the
    // class's, unless that prototype has methods of its own.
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
  return mock;
}

export const createMockFunction = (implementation?: AnyFunction, adapt: Adapt = (given) => given): Mock =>
  whileMaking(() => makeMockFunction(implementation, adapt));
