// What automocks and deep spies must know of a real value's members, learnt without running its getters.
import { isOurNamespace } from '../modules/our-namespaces';
import { isBuiltinExports, isNamespace } from '../modules/shape';
import { beneathAccessors } from '../patches/property';
import { mayUsePrivateState } from '../support/function-code';
import {
  type Bag,
  describeMember,
  hasKey,
  isFlaggedEsModule,
  isFunctionKey,
  isObject,
  prototypesOf,
} from '../support/values';
import { addedToDataType, isLanguagesOwn } from './language-types';

export interface Member extends PropertyDescriptor {
  key: PropertyKey;
  /** The object itself, or the prototype from which it inherits the member. */
  owner: Bag;
}

/** By these, `util.promisify` would go past a mock function, or reshape what it gives. */
export const isForPromisify = (key: PropertyKey): boolean =>
  typeof key === 'symbol' && /promisify/i.test(String(key));

const commonJsExports = new WeakSet<object>();

export const noteCommonJsExports = (exports: object): void => void commonJsExports.add(exports);

/** Whether a getter stands for an export: a re-export, or a part that a built-in or a package loads lazily. */
export const isExportGetter = (owner: object, { get, enumerable }: PropertyDescriptor): boolean =>
  get !== undefined &&
  (isNamespace(owner) ||
    isBuiltinExports(owner) ||
    (enumerable && commonJsExports.has(owner)) ||
    (Object.hasOwn(owner, '__esModule') && isFlaggedEsModule(owner)));

/** A patch that only some async flows see is written as an accessor, although the member is a plain value. */
function describeBeneathAccessors(owner: Bag, key: PropertyKey): PropertyDescriptor {
  const member = describeMember(owner, key);
  const real = beneathAccessors(member);
  return member.get && !real.get ? { ...real, value: owner[key] } : real;
}

const isOfTheLanguage = (owner: Bag, key: PropertyKey): boolean =>
  key === 'constructor' ||
  (typeof owner === 'function' && (isFunctionKey(key) || isForPromisify(key) || key === Symbol.hasInstance));

/** Own and inherited members, but for those that every object or function has. */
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

/** A generator function has a prototype with methods too, but that has no key of its own. */
export const isClassLike = ({ prototype }: Bag): boolean =>
  isObject(prototype) &&
  Reflect.ownKeys(prototype).length > 0 &&
  membersOf(prototype).some(({ value }) => typeof value === 'function');

/** A function that has neither statics nor methods for its instances. */
export const isPlainMethod = (value: Bag): boolean =>
  typeof value === 'function' && !isData(value) && !isClassLike(value) && membersOf(value).length === 0;

/** A built-in module, the console, or a global class such as `Promise`. */
export const isSharedWithRunner = (value: Bag): boolean =>
  isBuiltinExports(value) ||
  Object.is(value, console) ||
  (typeof value === 'function' && Object.is((globalThis as Bag)[(value as Bag).name as string], value));

/** Whether a member that needs a spy cannot be written to, as in a frozen object. */
export const hasFixedMembers = (real: Bag): boolean =>
  membersOf(real).some(
    (member) =>
      member.owner === real &&
      member.configurable === false &&
      (isExportGetter(real, member) || (!member.writable && holdsFunctions(member.value))),
  );

/**
 * Node's timers, sockets and servers all inherit `unref`. Their fields link them to others of their kind, and those of
 * the process to everything, so a walk through them would end up in the runner.
 */
const isHandle = (value: Bag): boolean =>
  (hasKey(value, 'unref') && !Object.hasOwn(value, 'unref')) ||
  [globalThis, (globalThis as Bag).process].includes(value);

/** An event emitter finds its listeners in `_events` by identity. Node keeps its other inner state under symbols. */
export const isOffLimits = ({ owner, key, value }: Member): boolean =>
  isHandle(owner) || key === '_events' || (typeof key === 'symbol' && typeof value !== 'function');
