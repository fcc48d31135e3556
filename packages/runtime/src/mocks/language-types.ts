// Recognises built-in types such as Map and Error by their native constructors, in any realm. A name or a tag alone
// proves nothing, because a user's class may be called `Map` too.
import { nativeNameOf } from '../support/function-code';
import { ownValue, prototypesOf } from '../support/values';

const HOLDS_DATA =
  /^((Weak)?(Map|Set)|Date|RegExp|Promise|(Shared)?ArrayBuffer|DataView|TypedArray|URL|URLSearchParams|\w*Error)$/;

/** Whether this is Object, Function or a built-in error class, or the prototype of one. These are never mocked. */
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

/** Whether this is the prototype of a built-in data type, such as `Map.prototype`, with only Object's above it. */
export const isDataPrototype = (value: object): boolean =>
  Object.hasOwn(value, 'constructor') &&
  dataTypeName(value) !== undefined &&
  prototypesOf(value).length === 0;

/**
 * For an instance of a built-in data type such as Map: the prototypes that subclasses have added, if any. Undefined for
 * any other object.
 */
export function addedToDataType(value: object): object[] | undefined {
  const prototypes = prototypesOf(value);
  const index = prototypes.findIndex(dataTypeName);
  if (index < 0) return undefined;
  // Treat every error and typed array as plain data, whatever its subclass. That includes Node's Buffer.
  return ArrayBuffer.isView(value) || /Error$/.test(dataTypeName(prototypes[index]!)!)
    ? []
    : prototypes.slice(0, index);
}
