// Lays what a mock provides over the real exports.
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
  isObject,
  isPlainObject,
  prototypesOf,
} from '../support/values';

export const isAccessor = (object: object, key: string): boolean =>
  Object.getOwnPropertyDescriptor(object, key)?.get !== undefined;

/** Copies own properties as they are, so that a getter is asked at each read. */
function copyMembers(target: Bag, source: Bag, keys: string[]): Bag {
  for (const key of keys) {
    if (isAccessor(source, key)) Object.defineProperty(target, key, forwardTo(source, key));
    else define(target, key, source[key]);
  }
  return target;
}

/** A copy of `real` with those members of `source`. */
export const withMembers = (real: Bag, source: Bag, keys: string[]): Bag =>
  keys.length > 0 ? copyMembers(shallowCopy(real), source, keys) : real;

/**
 * `export default { query }` beside `export function query` is another way to the same function. Gives `changed`, with
 * a default export that follows its changes, unless it has one of its own.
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

/** All that a mock has, as own properties. An instance stays the `this` of its methods, and keeps its state. */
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

/** A variable among the real exports stays live. */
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
  // An instance has helpers and state of its own, which are no misspelt exports.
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

/** A function in the place of CommonJS exports gets the real members that it lacks. It stays as it is itself. */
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
  // Its items are no exports, so there is nothing to fill in.
  if (Array.isArray(given)) return standsForWhole ? given : { ...namespace, default: given };
  if (typeof given !== 'object') {
    if (standsForWhole) return isObject(given) && isObject(whole) ? overFunction(whole, given) : given;
    const keys = isObject(given) ? Object.keys(given) : [];
    const statics = Object.keys(namespace).filter((key) => keys.includes(key));
    return copyMembers({ ...namespace, default: given }, given as Bag, statics);
  }
  if (!isWholeModule) return overEsModule(namespace, given as Bag);
  const provided = providedBy(given as Bag);
  // The real members are left on the default, where a getter among them stays one.
  const base = Object.hasOwn(provided, 'default') || !isObject(whole) ? { ...namespace } : { default: whole };
  return copyMembers(base, provided, Object.keys(provided));
}
