// Inspects real values for automocks and deep spies, without running their getters: which members a value has, what
// kind of value it is, and what must be left alone.
import { isObject } from '@liveseam/protocol';
import { isBuiltinExports, isNamespace, isOurNamespace } from '../modules/shape';
import { beneathAccessors } from '../patches/property';
import { mayUsePrivateState } from '../support/function-code';
import {
  type Bag,
  describeMember,
  hasKey,
  isFlaggedEsModule,
  isFunctionKey,
  prototypesOf,
} from '../support/values';
import { addedToDataType, isLanguagesOwn } from './language-types';

export interface Member extends PropertyDescriptor {
  key: PropertyKey;
  /** The object itself, or the prototype from which it inherits the member. */
  owner: Bag;
}

/** Whether this is one of `util.promisify`'s symbols. Copied to a mock function, it would bypass the mock. */
export const isForPromisify = (key: PropertyKey): boolean =>
  typeof key === 'symbol' && /promisify/i.test(String(key));

const commonJsExports = new WeakSet<object>();

export const noteCommonJsExports = (exports: object): void => void commonJsExports.add(exports);

/**
 * Whether a getter is only a way to export: a re-export, or a part that a module loads lazily. Such a getter is run,
 * and its result is mocked. Any other getter is mocked itself.
 */
export const isExportGetter = (owner: object, { get, enumerable }: PropertyDescriptor): boolean =>
  get !== undefined &&
  (isNamespace(owner) ||
    isBuiltinExports(owner) ||
    (enumerable && commonJsExports.has(owner)) ||
    (Object.hasOwn(owner, '__esModule') && isFlaggedEsModule(owner)));

/** Describes a member as the user wrote it. A patch that only some async flows see has made it an accessor. */
function describeBeneathAccessors(owner: Bag, key: PropertyKey): PropertyDescriptor {
  const member = describeMember(owner, key);
  const real = beneathAccessors(member);
  return member.get && !real.get ? { ...real, value: owner[key] } : real;
}

const isOfTheLanguage = (owner: Bag, key: PropertyKey): boolean =>
  key === 'constructor' ||
  (typeof owner === 'function' && (isFunctionKey(key) || isForPromisify(key) || key === Symbol.hasInstance));

/** Own and inherited members, except those that every object or function has. */
export function membersOf(object: Bag): Member[] {
  const members = new Map<PropertyKey, Member>();
  for (const owner of [object, ...prototypesOf(object)].filter((each) => !isLanguagesOwn(each))) {
    for (const key of Reflect.ownKeys(owner)) {
      if (members.has(key) || isOfTheLanguage(owner, key)) continue;
      members.set(key, { ...describeBeneathAccessors(owner, key), key, owner });
    }
  }
  return [...members.values()];
}

/** The methods that an instance inherits from `prototype`, which leaves out those that a subclass overrides. */
export function methodsInherited(instance: Bag, prototype: Bag): PropertyKey[] {
  const owners = Object.isExtensible(instance) ? [prototype, ...prototypesOf(prototype)] : [];
  return membersOf(instance)
    .filter(({ owner, value }) => typeof value === 'function' && owners.includes(owner))
    .map(({ key }) => key);
}

/** Whether mocks keep this value as it is: an array, a Map, a Date, an error or the like. */
export const isData = (value: Bag): boolean =>
  Array.isArray(value) || isLanguagesOwn(value) || addedToDataType(value)?.length === 0;

export function holdsFunctions(value: unknown, seen = new Set<unknown>()): boolean {
  if (!isObject(value) || seen.has(value) || isData(value)) return false;
  seen.add(value);
  return typeof value === 'function' || membersOf(value).some((each) => holdsFunctions(each.value, seen));
}

export const hasPrivateState = (object: Bag): boolean =>
  membersOf(object).some(({ value, get }) => mayUsePrivateState(value) || mayUsePrivateState(get));

export const isEsModule = (value: Bag): boolean =>
  isOurNamespace(value) || isNamespace(value) || (hasKey(value, '__esModule') && isFlaggedEsModule(value));

/** Whether a function's prototype has methods. Those that a generator function's prototype inherits do not count. */
export const isClassLike = ({ prototype }: Bag): boolean =>
  isObject(prototype) &&
  Reflect.ownKeys(prototype).length > 0 &&
  membersOf(prototype).some(({ value }) => typeof value === 'function');

/** A function that has neither statics nor methods for its instances. */
export const isPlainMethod = (value: Bag): boolean =>
  typeof value === 'function' && !isData(value) && !isClassLike(value) && membersOf(value).length === 0;

/**
 * Whether the runner uses this value too, so that it must not be patched: a built-in module, the console, or a global
 * class such as `Promise`.
 */
export const isSharedWithRunner = (value: Bag): boolean =>
  isBuiltinExports(value) ||
  Object.is(value, console) ||
  (typeof value === 'function' && Object.is((globalThis as Bag)[(value as Bag).name as string], value));

/** Whether a member that needs a spy cannot be replaced, as in a frozen object. */
export const hasFixedMembers = (real: Bag): boolean =>
  membersOf(real).some(
    (member) =>
      member.owner === real &&
      member.configurable === false &&
      (isExportGetter(real, member) || (!member.writable && holdsFunctions(member.value))),
  );

/**
 * Whether this is a timer, a socket or a server, which all inherit `unref`, or is the global object or `process`. Their
 * fields lead to much of the heap, so a walk through them would end up spying on the runner.
 */
const isHandle = (value: Bag): boolean =>
  (hasKey(value, 'unref') && !Object.hasOwn(value, 'unref')) ||
  [globalThis, (globalThis as Bag).process].includes(value);

/**
 * Whether deep spies must skip a member. An emitter's `off()` finds a listener in `_events` by identity, so a spy there
 * would break it. Node keeps its other internal state under symbols.
 */
export const isOffLimits = ({ owner, key, value }: Member): boolean =>
  isHandle(owner) || key === '_events' || (typeof key === 'symbol' && typeof value !== 'function');
