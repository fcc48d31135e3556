// Copies the user's objects and functions, for mocks that must leave the original as it is.
import { isPromise, remember } from '@liveseam/protocol';
import { callsSuper, mayUsePrivateState } from './function-code';
import {
  type AnyFunction,
  type Bag,
  define,
  describeMember,
  isFunctionKey,
  ownValue,
  prototypesOf,
} from './values';

/** For each original that shows a copy's members (see `callOnOriginal`): the calls under way, and how to undo it. */
const loans = new WeakMap<object, { calls: number; end(): void }>();

/** A descriptor that forwards each read and write to `source[key]`. */
export const forwardTo = (source: Bag, key: PropertyKey, enumerable = true): PropertyDescriptor => ({
  get: () => source[key],
  set: (value) => void (source[key] = value),
  enumerable,
  configurable: true,
});

/** Defines a getter that lasts until someone assigns to the property, which then holds the assigned value. */
export function defineLive(object: object, key: PropertyKey, get: () => unknown, enumerable = true): void {
  // As with a plain property, an object that inherits this one gets a property of its own.
  function set(this: object | undefined, value: unknown): void {
    define(this ?? object, key, value, enumerable);
  }
  Object.defineProperty(object, key, { get, set, enumerable, configurable: true });
}

/** Makes the original show the copy's own members. Returns the function that puts the original's back. */
function lendMembers(copy: Bag, original: Bag): () => void {
  const before = Object.getOwnPropertyDescriptors(original) as Record<PropertyKey, PropertyDescriptor>;
  // Skip the copy's accessors. They may forward to the original, which would then forward back without end.
  const keys = Reflect.ownKeys(copy).filter(
    (key) => 'value' in describeMember(copy, key) && !(typeof copy === 'function' && isFunctionKey(key)),
  );
  const lent = keys.filter((key) =>
    Reflect.defineProperty(original, key, forwardTo(copy, key, describeMember(copy, key).enumerable)),
  );
  return () => {
    for (const key of lent) {
      if (Object.hasOwn(before, key)) Reflect.defineProperty(original, key, before[key]!);
      else Reflect.deleteProperty(original, key);
    }
  };
}

/** Whether this is a native promise. Calling `finally` on a subclass, such as a lazy query, may start its work. */
const isPlainPromise = (value: unknown): value is Promise<unknown> =>
  isPromise(value) && prototypesOf(value).length === 1;

/**
 * Calls a method that uses private members, which work only with the original as `this`. The method must still meet the
 * copy's overrides and spies, so the original borrows them until the call returns or its promise settles.
 */
function callOnOriginal(method: AnyFunction, original: Bag, copy: Bag, args: unknown[]): unknown {
  const loan = remember(loans, original, () => ({ calls: 0, end() {} }));
  loan.calls++;
  // An earlier async call may still be under way, perhaps for another copy. The latest call's members win.
  loan.end();
  loan.end = lendMembers(copy, original);
  const endLoan = (): unknown => --loan.calls === 0 && loans.delete(original) && loan.end();
  let result: unknown;
  try {
    result = Reflect.apply(method, original, args);
    return isPlainPromise(result) ? result.finally(endLoan) : result === original ? copy : result;
  } finally {
    if (!isPlainPromise(result)) endLoan();
  }
}

/** Whether a method uses private members, itself or through `super.method()`. */
const needsOriginal = (original: Bag, key: PropertyKey, method: unknown): boolean =>
  mayUsePrivateState(method) ||
  (callsSuper(method) && prototypesOf(original).some((each) => mayUsePrivateState(ownValue(each, key))));

/** For a member that needs the original's private state: the descriptor that the copy gets. Else undefined. */
function onOriginal(
  original: Bag,
  copy: Bag,
  key: PropertyKey,
  member: PropertyDescriptor,
): PropertyDescriptor | undefined {
  const { value, get, set, enumerable } = member;
  if (mayUsePrivateState(get) || mayUsePrivateState(set)) return forwardTo(original, key, enumerable);
  // An enumerable function is a class field, such as an arrow function, and is bound to the original already.
  if (key === 'constructor' || enumerable || !needsOriginal(original, key, value)) return undefined;
  const apply = (method: AnyFunction, given: unknown, args: unknown[]): unknown =>
    given === copy ? callOnOriginal(method, original, copy, args) : Reflect.apply(method, given, args);
  return { ...member, value: new Proxy(value as AnyFunction, { apply }) };
}

function emptyLike(original: Bag): object {
  if (typeof original !== 'function') return Array.isArray(original) ? [] : {};
  const base = original as unknown as AnyFunction;
  return function copy(this: unknown, ...args: unknown[]): unknown {
    return new.target
      ? Reflect.construct(base, args, new.target === copy ? base : new.target)
      : Reflect.apply(base, this, args);
  };
}

/** A copy with the same prototype and own properties, all writable. The copy of a function calls the original. */
export function shallowCopy(original: Bag): Bag {
  const copy = Object.setPrototypeOf(emptyLike(original), Object.getPrototypeOf(original)) as Bag;
  const seen = new Set<PropertyKey>();
  for (const holder of [original, ...prototypesOf(original)]) {
    for (const key of Reflect.ownKeys(holder).filter((each) => !seen.has(each) && seen.add(each))) {
      const member = describeMember(holder, key);
      const descriptor =
        onOriginal(original, copy, key, member) ?? (holder === original ? member : undefined);
      if (!descriptor) continue;
      const configurable = Object.getOwnPropertyDescriptor(copy, key)?.configurable ?? true;
      const flags = 'value' in descriptor ? { configurable, writable: true } : { configurable };
      Reflect.defineProperty(copy, key, { ...descriptor, ...flags });
    }
  }
  return copy;
}
