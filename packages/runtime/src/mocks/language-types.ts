// Tells the language's own types by their constructors, in any realm. A name or a tag alone proves nothing: a user's
// class may be called `Map`, or be tagged `Settings`.
import { nativeNameOf } from '../support/function-code';
import { ownValue, prototypesOf } from '../support/values';

const HOLDS_DATA =
  /^((Weak)?(Map|Set)|Date|RegExp|Promise|(Shared)?ArrayBuffer|DataView|TypedArray|URL|URLSearchParams|\w*Error)$/;

/** Object, Function and the error classes, and their prototypes. */
export function isLanguagesOwn(value: object): boolean {
  const owner = ownValue(value, 'constructor') as { prototype?: unknown } | undefined;
  const name = nativeNameOf(owner?.prototype === value ? owner : value);
  return /^(Object|\w*Function|\w*Error)$/.test(name ?? '');
}

function dataTypeName(prototype: object): string | undefined {
  const tag = ownValue(prototype, Symbol.toStringTag);
  // Node writes its URL classes in JavaScript, and iterators have no constructor.
  if (typeof tag === 'string' && /^(URL|URLSearchParams|(Map|Set|Array) Iterator)$/.test(tag)) return tag;
  const name = nativeNameOf(ownValue(prototype, 'constructor'));
  return HOLDS_DATA.test(name ?? '') ? name : undefined;
}

/** One that inherits no more than Object's methods, so that a mock of its own members hides all that it does. */
export const isDataPrototype = (value: object): boolean =>
  Object.hasOwn(value, 'constructor') &&
  dataTypeName(value) !== undefined &&
  prototypesOf(value).length === 0;

/** For an instance of a type that only holds data, such as Map: the prototypes that a user's subclass has added. */
export function addedToDataType(value: object): object[] | undefined {
  const prototypes = prototypesOf(value);
  const index = prototypes.findIndex(dataTypeName);
  if (index < 0) return undefined;
  // An error is a value, whatever its class, and a Buffer is a subclass of Node's own.
  return ArrayBuffer.isView(value) || /Error$/.test(dataTypeName(prototypes[index]!)!)
    ? []
    : prototypes.slice(0, index);
}
