// Combines what a mock provides with the real exports that it leaves out.
import { isObject } from '@liveseam/protocol';
import { holderOf, isCommonJs } from '../modules/shape';
import { defineLive, forwardTo, shallowCopy } from '../support/copies';
import { forwardingProxy } from '../support/proxies';
import {
  type Bag,
  boundTo,
  define,
  describeMember,
  hasMember,
  isFlaggedEsModule,
  isFunctionKey,
  isPlainObject,
  prototypesOf,
} from '../support/values';

export const isAccessor = (object: object, key: string): boolean =>
  Object.getOwnPropertyDescriptor(object, key)?.get !== undefined;

/** Copies the members with these keys. A getter stays a getter, so it runs on each read. */
function copyMembers(target: Bag, source: Bag, keys: string[]): Bag {
  for (const key of keys) {
    if (isAccessor(source, key)) Object.defineProperty(target, key, forwardTo(source, key));
    else define(target, key, source[key]);
  }
  return target;
}

/** A copy of `real` in which these keys have the members of `source`. Without keys, `real` itself. */
export const withMembers = (real: Bag, source: Bag, keys: string[]): Bag =>
  keys.length > 0 ? copyMembers(shallowCopy(real), source, keys) : real;

/**
 * With `export default { query }` beside `export function query`, importers reach one function in two ways. If
 * `changed` replaces `query` and keeps the real default, this gives it a default that has the replacement too.
 */
export function withDefaultFollowing(real: Bag, changed: Bag): Bag {
  const whole =
    Object.hasOwn(changed, 'default') && !isAccessor(changed, 'default') ? changed.default : undefined;
  if (!isObject(whole) || whole === real || whole !== real.default) return changed;
  const follows = (key: string): boolean =>
    Object.hasOwn(whole, key) &&
    !isAccessor(whole, key) &&
    typeof whole[key] === 'function' &&
    whole[key] === real[key] &&
    (isAccessor(changed, key) || changed[key] !== real[key]);
  const next = withMembers(whole, changed, Object.keys(changed).filter(follows));
  return next === whole ? changed : withMembers(changed, { default: next }, ['default']);
}

/** All the members of the user's mock, as own properties. If it is an instance, it stays the `this` of its methods. */
function providedBy(given: Bag): Bag {
  const provided: Bag = {};
  for (const holder of [given, ...prototypesOf(given)]) {
    for (const key of Object.getOwnPropertyNames(holder)) {
      const isOnlyForObject = key === 'constructor' ? holder !== given : key === '__esModule';
      if (isOnlyForObject || Object.hasOwn(provided, key)) continue;
      const { value, get } = describeMember(holder, key);
      if (holder !== given && typeof value === 'function') define(provided, key, boundTo(value, given));
      else if (get || !isPlainObject(given)) Object.defineProperty(provided, key, forwardTo(given, key));
      else define(provided, key, value);
    }
  }
  return provided;
}

/** A copy of the real exports. Those that hold a primitive may be an `export let`, so they are read on each use. */
function liveCopyOf(namespace: Bag): Bag {
  const copy: Bag = { ...namespace };
  for (const key of Object.keys(copy))
    if (!isObject(copy[key])) Object.defineProperty(copy, key, { get: () => namespace[key] });
  return copy;
}

function overEsModule(namespace: Bag, given: Bag): Bag {
  const provided = providedBy(given);
  const keys = Object.keys(provided);
  const result = liveCopyOf(namespace);
  const real = isObject(result.default) ? result.default : undefined;
  const isOnDefault = (key: string): boolean =>
    real !== undefined &&
    !keys.includes('default') &&
    hasMember(real, key) &&
    !(key in (typeof real === 'function' ? Function : Object).prototype);
  // Which keys become named exports. An unknown key of a plain object does, so that it is reported as misspelt. An
  // instance's unknown keys are its own helpers and state.
  const isNamed = (key: string): boolean =>
    key in result || (!isOnDefault(key) && Object.keys(given).includes(key) && isPlainObject(given));
  if (real) result.default = withMembers(real, provided, keys.filter(isOnDefault));
  copyMembers(result, provided, keys.filter(isNamed));
  const own = keys.includes('default') && !isAccessor(provided, 'default') ? provided.default : undefined;
  // A default export that has only some of the real one's members is partial too.
  const members = isPlainObject(own) && own !== real ? Object.keys(own) : [];
  if (real && members.length > 0 && members.every((key) => hasMember(real, key)))
    result.default = withMembers(real, own as Bag, members);
  return result;
}

/** For a function that replaces a CommonJS module: adds the real members that it lacks, without changing it. */
function overFunction(whole: Bag, given: Bag): unknown {
  const isLacking = (key: PropertyKey): boolean => !isFunctionKey(key) && !(key in given) && key in whole;
  const lacking = Reflect.ownKeys(whole).filter(isLacking);
  if (lacking.length === 0) return given;
  const fallback = Object.create(whole) as Bag;
  const filled = forwardingProxy(given, {
    holderFor: (key) => (isLacking(key) ? fallback : given),
    ownKeys: () => [...new Set([...Reflect.ownKeys(given), ...lacking])],
  });
  // A member that is the module itself, as after `exports.default = module.exports`, must lead to the mock.
  const read = (key: PropertyKey): unknown => (whole[key] === whole ? filled : whole[key]);
  for (const key of lacking)
    defineLive(fallback, key, () => read(key), describeMember(whole, key).enumerable);
  return filled;
}

/** For `{ partial: true }`: what a factory would return. `namespace` is what it would get for the real `exports`. */
export function partialExports(exports: unknown, namespace: Bag, given: unknown): unknown {
  const whole = holderOf(exports);
  const isWholeModule = isCommonJs(exports) || typeof exports === 'function';
  const standsForWhole = isWholeModule && !(isFlaggedEsModule(whole) && typeof whole !== 'function');
  // An array's items are not exports, so it replaces the value as a whole.
  if (Array.isArray(given)) return standsForWhole ? given : { ...namespace, default: given };
  if (typeof given !== 'object') {
    if (standsForWhole) return isObject(given) && isObject(whole) ? overFunction(whole, given) : given;
    const keys = isObject(given) ? Object.keys(given) : [];
    const statics = Object.keys(namespace).filter((key) => keys.includes(key));
    return copyMembers({ ...namespace, default: given }, given as Bag, statics);
  }
  if (!isWholeModule) return overEsModule(namespace, given as Bag);
  const provided = providedBy(given as Bag);
  // Leave the real members on the default export. Spreading them would run their getters.
  const base = Object.hasOwn(provided, 'default') || !isObject(whole) ? { ...namespace } : { default: whole };
  return copyMembers(base, provided, Object.keys(provided));
}

/** For `{ partial: true, verbatim: true }`: adds to the user's object the real members that it lacks. */
export function fillIn(given: unknown, real: unknown): unknown {
  if (!isObject(given) || !isObject(real)) return given;
  for (const key of Object.getOwnPropertyNames(real))
    if (!Object.hasOwn(given, key)) Reflect.defineProperty(given, key, describeMember(real, key));
  // A stub of a class also gets the real methods.
  if (typeof given === 'function' && typeof real === 'function')
    fillIn((given as Bag).prototype, (real as Bag).prototype);
  return given;
}
