// `automock(value)` and `merge(real, overrides)`. Each gives a changed copy of a value, and leaves the value as it is.
import { isObject } from '@liveseam/protocol';
import { automockValue } from '../mocks/automock';
import { spyOnValueDeeply } from '../mocks/spy-deeply';
import { isNamespace, isOurNamespace } from '../modules/shape';
import { shallowCopy } from '../support/copies';
import { checkOptionKeys, failure } from '../support/errors';
import { type Bag, define, isPlainObject } from '../support/values';

export function automock(value: unknown, options: unknown = {}): unknown {
  if (!isObject(value) || Array.isArray(value) || !isPlainObject(options)) {
    const hint = typeof value === 'string' ? ' For the module at a path, use mock(path).' : '';
    throw failure('BAD_ARGUMENT', `automock() takes an object, a class or a function, and options.${hint}`);
  }
  checkOptionKeys('automock()', options, ['spy']);
  const real = isOurNamespace(value) || isNamespace(value) ? { ...value } : value;
  return options.spy ? spyOnValueDeeply(real) : automockValue(real);
}

const isData = (value: unknown): value is Bag => isPlainObject(value) || Array.isArray(value);

/**
 * Copies plain objects and arrays deeply. An instance or a function is shared unless it has overrides, because a copy
 * would lack its private state.
 */
function copyWith(real: unknown, overrides: Bag | undefined, copies: Map<unknown, Bag>): unknown {
  if (!isObject(real) || (!overrides && !isData(real))) return real;
  if (!overrides && copies.has(real)) return copies.get(real);
  const copy = isOurNamespace(real) ? { ...real } : shallowCopy(real);
  if (!copies.has(real)) copies.set(real, copy);

  for (const key of Reflect.ownKeys(copy)) {
    const { value, enumerable } = Object.getOwnPropertyDescriptor(copy, key)!;
    const isOverridden = overrides !== undefined && Object.hasOwn(overrides, key);
    if (enumerable && isData(value) && !isOverridden) define(copy, key, copyWith(value, undefined, copies));
  }
  for (const key of Reflect.ownKeys(overrides ?? {})) {
    const override = overrides![key];
    const inner = isPlainObject(override) && key !== '__proto__' ? copy[key] : undefined;
    const merges = isObject(inner) && !Array.isArray(inner);
    define(copy, key, merges ? copyWith(inner, override as Bag, copies) : override);
  }
  return copy;
}

export function merge(real: unknown, overrides: unknown): unknown {
  if (!isObject(real) || !isObject(overrides)) throw failure('BAD_ARGUMENT', 'merge() takes two objects.');
  return copyWith(real, overrides, new Map());
}
