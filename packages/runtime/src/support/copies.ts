// Copies of the user's objects, which stand in for them in a mock.
import { mayUsePrivateState, withReceiver } from './receivers';
import { type AnyFunction, type Bag, describeMember, prototypesOf } from './values';

/** A member that passes each read and write on to `source`, and so stays live. */
export const forwardTo = (source: Bag, key: PropertyKey, enumerable = true): PropertyDescriptor => ({
  get: () => source[key],
  set: (value) => void (source[key] = value),
  enumerable,
  configurable: true,
});

/** A member as the copy must have it, if it needs private state, which only the original has. */
function onOriginal(
  original: Bag,
  copy: object,
  key: PropertyKey,
  member: PropertyDescriptor,
): PropertyDescriptor | undefined {
  const { value, get, set, enumerable } = member;
  if (mayUsePrivateState(get) || mayUsePrivateState(set)) return forwardTo(original, key, enumerable);
  // An enumerable function is a field, which has its own `this`.
  if (key === 'constructor' || enumerable || !mayUsePrivateState(value)) return undefined;
  return {
    ...member,
    value: withReceiver(value as AnyFunction, (given) => (given === copy ? original : given)),
  };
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

/** A new object, or a function that does the same, with the same prototype and own properties. */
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
      Reflect.defineProperty(copy, key, {
        ...descriptor,
        configurable,
        ...('value' in descriptor && { writable: true }),
      });
    }
  }
  return copy;
}
