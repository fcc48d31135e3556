// Tells deep spies what kind of value they have met, and where they must not write or go on.
import { isOurNamespace } from '../modules/our-namespaces';
import { isBuiltinExports, isNamespace } from '../modules/shape';
import { type AnyFunction, type Bag, hasKey, isFlaggedEsModule, isObject } from '../support/values';
import { holdsFunctions, isData, isExportGetter, type Member, membersOf } from './members';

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
  (typeof value === 'function' && Object.is((globalThis as Bag)[(value as AnyFunction).name], value));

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
