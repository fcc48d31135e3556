// The proxy that serves as a namespace. namespace-members.ts supplies its contents.
//
// Most of this file is for `Object.freeze(ns)` and the like. The engine requires a proxy to agree with its target about
// non-configurable properties, and about all keys once it is non-extensible. So the target starts empty, and gets a
// copy of each property as soon as the user locks it.
import { exportsBehind } from '../mocks/answers';
import { noteOurNamespace } from '../modules/shape';
import { agreeWithTarget, emptyTarget, forwardingProxy } from '../support/proxies';
import type { Key, NamespaceMembers } from './namespace-members';

const outOfDateChecks = new WeakMap<object, () => boolean>();

/** Whether the user has frozen the namespace, so that it cannot show a patch or a mock that came later. */
export const isOutOfDate = (namespace: object): boolean => outOfDateChecks.get(namespace)?.() ?? false;

/** `structuredClone()` throws on a proxy, so compiled code passes it a plain copy of a namespace proxy. */
export const cloneable = (value: unknown): unknown =>
  typeof value === 'object' && outOfDateChecks.has(value!) ? { ...value } : value;

/** If `callable` is a function, calling the namespace calls it. That is for CommonJS that exports a function. */
export function createNamespaceProxy(members: NamespaceMembers, callable: unknown): object {
  const { link } = members;
  const target = emptyTarget(callable);
  const isClosed = (): boolean => !Object.isExtensible(target);
  /** The keys that are non-configurable on the target. `frozen` has those that are read-only as well. */
  const fixed = new Set<Key>();
  const frozen = new Set<Key>();

  function noteFixed(key: Key): void {
    const own = Reflect.getOwnPropertyDescriptor(target, key);
    if (own?.configurable === false) fixed.add(key);
    if (own?.configurable === false && own.writable === false) frozen.add(key);
  }

  const valueOf = (key: Key): unknown => (frozen.has(key) ? target[key] : members.valueOf(key));

  function describe(key: Key): PropertyDescriptor | undefined {
    const own = Reflect.getOwnPropertyDescriptor(target, key);
    if (fixed.has(key)) return own!.writable ? { ...own, value: valueOf(key) } : own;
    if (isClosed())
      return own && { ...(members.hostsGetter(key) ?? members.describe(key) ?? own), configurable: true };
    const descriptor = agreeWithTarget(target, key, members.describe(key));
    noteFixed(key);
    return descriptor;
  }

  function defineProperty(_: object, key: Key, descriptor: PropertyDescriptor): boolean {
    const before = describe(key);
    // Try the change on a spare object first, so that the engine decides whether it is allowed.
    const spare = before ? Object.defineProperty({}, key, before) : isClosed() ? Object.freeze({}) : {};
    if (!Reflect.defineProperty(spare, key, descriptor)) return false;
    const after = Reflect.getOwnPropertyDescriptor(spare, key)!;
    if (!frozen.has(key) && !members.define(key, descriptor, after)) return false;
    // When the user locks an existing getter, the target gets one that still follows mocks and patches.
    const live = after.get && !descriptor.get ? { ...after, get: () => members.valueOf(key) } : after;
    if (!after.configurable) Reflect.defineProperty(target, key, live);
    noteFixed(key);
    return true;
  }

  function preventExtensions(): boolean {
    if (isClosed()) return true;
    const descriptors = members
      .keys()
      .map((key) => [key, (!fixed.has(key) && members.hostsGetter(key)) || describe(key)] as const);
    for (const key of Reflect.ownKeys(target)) Reflect.deleteProperty(target, key);
    for (const [key, descriptor] of descriptors)
      if (descriptor && Reflect.defineProperty(target, key, descriptor)) noteFixed(key);
    return Reflect.setPrototypeOf(target, members.prototype) && Reflect.preventExtensions(target);
  }

  const namespace: object = forwardingProxy(Object(callable), {
    target,
    get: (_, key) => valueOf(key),
    has: (_, key) => (isClosed() ? key in target : fixed.has(key) || members.has(key)),
    getOwnPropertyDescriptor: (_, key) => describe(key),
    ownKeys() {
      const keys = members.keys().filter((key) => !isClosed() || Object.hasOwn(target, key));
      return [...new Set([...keys, ...(isClosed() ? Reflect.ownKeys(target) : fixed)])];
    },
    getPrototypeOf: () => members.prototype,
    setPrototypeOf: (_, given) => given === members.prototype,
    set(_, key, value, receiver) {
      if (frozen.has(key)) return false;
      // After `Object.create(ns).x = 1`, the new object has the property, and the namespace is unchanged.
      if (receiver !== namespace) return Reflect.set({}, key, value, receiver);
      const isRefused = fixed.has(key) ? !describe(key)!.writable : isClosed() && !Object.hasOwn(target, key);
      return !isRefused && members.set(key, value);
    },
    defineProperty,
    deleteProperty: (_, key) =>
      !fixed.has(key) && members.delete(key) && (!isClosed() || Reflect.deleteProperty(target, key)),
    preventExtensions,
  });
  const hasChanged = (key: Key): boolean => !Object.is(target[key], members.valueOf(key));
  outOfDateChecks.set(namespace, () => isClosed() && [...frozen].some(hasChanged));
  noteOurNamespace(namespace, link, () => exportsBehind(link));
  return namespace;
}
