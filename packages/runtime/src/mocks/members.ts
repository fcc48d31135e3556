// What a deep spy must know of a real value's members, learnt without running its getters.
import { mayUsePrivateState, sourceOf } from '../support/receivers';
import { type AnyFunction, type Bag, describeMember, isObject, prototypesOf } from '../support/values';
import { hasExportGetters } from './automock';
import { addedToDataType, isDataPrototype, isLanguagesOwn } from './language-types';

const holdersOf = (object: Bag): Bag[] => [object, ...prototypesOf(object)];

/** Undefined for an accessor, unless it is one by which a module exports. */
export function memberOf(object: Bag, key: PropertyKey): unknown {
  const holder =
    key === 'constructor' ? undefined : holdersOf(object).find((each) => Object.hasOwn(each, key));
  const member = holder && describeMember(holder, key);
  return member?.get && hasExportGetters(holder!) ? object[key] : member?.value;
}

/** Own and inherited ones, but for those that the language gives. */
export const memberKeysOf = (object: Bag): PropertyKey[] => [
  ...new Set(
    holdersOf(object)
      .filter((each) => !isLanguagesOwn(each) && !isDataPrototype(each))
      .flatMap((each) => Reflect.ownKeys(each)),
  ),
];

const isData = (value: Bag): boolean =>
  Array.isArray(value) || isLanguagesOwn(value) || addedToDataType(value)?.length === 0;

export function holdsFunctions(value: unknown, seen = new Set<unknown>()): value is Bag {
  if (!isObject(value) || seen.has(value) || isData(value)) return false;
  seen.add(value);
  if (typeof value === 'function') return true;
  return memberKeysOf(value).some((key) => holdsFunctions(memberOf(value, key), seen));
}

/** A proxy has no private members, and is another key in a WeakMap. */
const usesPrivateState = (method: unknown): boolean =>
  typeof method === 'function' &&
  (mayUsePrivateState(method) || /\.(get|has|set)\(this\b/.test(sourceOf(method)));

export const hasPrivateState = (object: Bag): boolean =>
  holdersOf(object).some((holder) =>
    Object.entries(Object.getOwnPropertyDescriptors(holder)).some(
      ([key, { value, get }]) => key !== 'constructor' && (usesPrivateState(value) || usesPrivateState(get)),
    ),
  );

/** Also if it may keep its `this`, compare it, or hand it to code that needs the real one. */
export const needsRealThis = (method: AnyFunction): boolean =>
  usesPrivateState(method) || /\bsuper\b|\bthis\b(?!\s*[.[?])/.test(sourceOf(method));
