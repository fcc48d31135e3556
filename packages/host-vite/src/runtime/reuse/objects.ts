// The objects that all test files of a worker share: globals, their prototypes, built-in modules and packages' exports.
import { attempt, isObject, remember } from '@liveseam/protocol';
import { type Baseline, type Change, type Place, valuePlace } from './baseline';
import { tap } from './leftovers';

const { isGeneratorFunction, isProxy } = process.getBuiltinModule('node:util').types;
const { getOwnPropertyDescriptor, ownKeys } = Reflect;

/** Each object that is watched, with its properties. */
const shared = new WeakMap<object, Place>();

export const isShared = (object: unknown): boolean => shared.has(object as object);

/** Whether this is an emitter, a stream or a DOM node, which changes its own private fields all the time. */
const isActive = (object: object): boolean =>
  typeof object === 'object' &&
  object !== globalThis &&
  !Object.hasOwn(object, 'constructor') &&
  ('addListener' in object || 'addEventListener' in object);

const isPrivate = (key: string | symbol): boolean => typeof key === 'symbol' || key[0] === '_';

/** Stands for an object's prototype in the table of its properties. */
const PROTOTYPE = Symbol('prototype');

function propertiesOf(object: object, name: string): Place<string | symbol> {
  const ignored = isActive(object) ? new Set(Reflect.ownKeys(object).filter(isPrivate)) : undefined;
  return {
    nameOf: (key) => (typeof key === 'string' ? `${name}.${key}` : `${name}[${String(key)}]`),
    read(visit) {
      visit(PROTOTYPE, { value: Reflect.getPrototypeOf(object) });
      for (const key of ownKeys(object)) {
        // A proxy may list a key that it does not describe.
        const entry = !ignored?.has(key) && getOwnPropertyDescriptor(object, key);
        if (entry) visit(key, entry);
      }
    },
    write(key, entry) {
      if (key === PROTOTYPE) Reflect.setPrototypeOf(object, entry!.value as object);
      else if (entry) Reflect.defineProperty(object, key, entry);
      else Reflect.deleteProperty(object, key);
    },
  };
}

/** Watches the object's own properties and those that it inherits. */
export function watchObject(baseline: Baseline, object: unknown, name: string): void {
  if (!isObject(object) || shared.has(object)) return;
  const place = remember(shared, object, () => propertiesOf(object, name));
  baseline.watch(place);
  // Vitest 5's automock of a generator shares the real one's prototype, and a reset of that mock then breaks both.
  place.read((key, { value }) => {
    if (isGeneratorFunction(value)) watchObject(baseline, value.prototype, `${place.nameOf(key)}.prototype`);
  });
  if (typeof object === 'function')
    watchObject(baseline, Reflect.get(object, 'prototype'), `${name}.prototype`);
  const inherited = Reflect.getPrototypeOf(object);
  const type: unknown = inherited && Reflect.getOwnPropertyDescriptor(inherited, 'constructor')?.value;
  watchObject(
    baseline,
    inherited,
    typeof type === 'function' ? `${type.name}.prototype` : `${name}.__proto__`,
  );
}

/** Makes the present properties of a watched object part of the baseline. */
export const keepAsItIs = (baseline: Baseline, object: object): void => baseline.watch(shared.get(object)!);

/** The same as `watchObject`, and the classes that the object holds, such as `Intl.DateTimeFormat` or `http.Server`. */
export function watchWithClasses(baseline: Baseline, object: unknown, name: string): void {
  watchObject(baseline, object, name);
  for (const key of isObject(object) ? Object.getOwnPropertyNames(object) : []) {
    const { value } = Reflect.getOwnPropertyDescriptor(object as object, key) ?? {};
    if (typeof value === 'function' && /^[A-Z]/.test(key)) watchObject(baseline, value, `${name}.${key}`);
  }
}

/** A package may change its own exports. So of those, only a stub or a changed prototype is put back. */
export const isForeignChange = ({ key, now }: Change): boolean =>
  key === PROTOTYPE ||
  (typeof now?.value === 'function' && ('_isMockFunction' in now.value || 'isSinonProxy' in now.value));

export function watchExports(baseline: Baseline, exports: object, name: string): void {
  // Reading a proxy would run the package's code, and a list is data, which may be huge.
  const isWorthWatching = (value: unknown): boolean =>
    isObject(value) && !isProxy(value) && !Array.isArray(value) && !ArrayBuffer.isView(value);
  for (const [key, value] of attempt(() => Object.entries(exports)) ?? [])
    if (isWorthWatching(value)) watchWithClasses(baseline, value, `${name}'s ${key}`);
}

/** The object itself, or the prototype from which it inherits the property. */
export const ownerOf = (object: object | null, key: string): object | null =>
  !object || Object.hasOwn(object, key) ? object : ownerOf(Reflect.getPrototypeOf(object), key);

/** An assignment to an accessor, such as `innerWidth` or `onerror`, leaves its descriptor as it was. */
export function watchAccessors(baseline: Baseline, object: object, name: string, keys: string[]): void {
  for (const key of keys) {
    const owner = ownerOf(object, key);
    const { get, set } = (owner && Reflect.getOwnPropertyDescriptor(owner, key)) ?? {};
    if (!get || !set) continue;
    const read = (): unknown => attempt(() => Reflect.apply(get, object, []));
    if (Object.is(read(), read()))
      baseline.watch(valuePlace(`${name}.${key}`, read, (value) => Reflect.apply(set, object, [value])));
  }
}

/**
 * A property that is not configurable could be neither removed nor defined again by the next file's modules. So on a
 * shared object, a property that a test file defines is made configurable.
 */
export function keepPropertiesConfigurable(isTestFilesDoing: () => boolean): void {
  function loosen(object: object, key: PropertyKey, given: unknown): unknown {
    const isFixed = Reflect.getOwnPropertyDescriptor(object, key)?.configurable === false;
    // The descriptor's fields may be inherited, so it is extended and not copied.
    return isFixed || !isObject(given) ? given : Object.create(given, { configurable: { value: true } });
  }
  const applies = (object: unknown): object is object => isShared(object) && isTestFilesDoing();
  for (const holder of [globalThis.Object, globalThis.Reflect]) {
    tap(holder, 'defineProperty', (define, args) => {
      const [object, key, given] = args;
      return define(applies(object) ? [object, key, loosen(object, key as PropertyKey, given)] : args);
    });
  }
  tap(globalThis.Object, 'defineProperties', (define, args) => {
    const [object, given] = args;
    if (!applies(object) || !isObject(given)) return define(args);
    const all = { ...given };
    for (const key of Reflect.ownKeys(all)) all[key] = loosen(object, key, all[key]);
    return define([object, all]);
  });
}
