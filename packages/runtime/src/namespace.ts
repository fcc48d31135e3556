// The objects that compiled code gets for a whole module. They are proxies that report plain, writable
// properties, which is what every spy library expects to find.
import { MARK, remember } from '@liveseam/protocol';
import { createImporter } from './importer';
import type { Link } from './link';
import { exportsBehind, isLeftOut, locate } from './locate';
import { Lookup } from './lookup';
import { assign, hasPatches, hidesPatches, patchedKeys, patchedValue } from './patches';
import { entryFor, everMocked, rootContext } from './registry';
import { builtins, forwarding, holderOf, isCommonJs, isNamespace, valueIn, WHOLE } from './shape';
import { type AnyFunction, type Bag, isObject } from './values';

/** The link behind each namespace of ours. */
export const namespaceLinks = new WeakMap<object, Link>();
/** The object behind each view. */
export const viewed = new WeakMap<object, object>();

const shared = new WeakMap<object, object>();
const sharedById = new Map<unknown, object>();
const views = new WeakMap<object, object>();

function dummyTarget(callable: unknown): object {
  // Bound, so that it has no fixed `prototype` of its own for the proxy to contradict.
  const target: Bag =
    typeof callable === 'function' ? (function () {}.bind(null) as unknown as Bag) : Object.create(null);
  // Node prints a proxy's target, past the traps.
  target[Symbol.for('nodejs.util.inspect.custom')] = function (this: object) {
    return { ...this };
  };
  return target;
}

const forwardCalls = (callable: unknown): ProxyHandler<object> => ({
  apply: (_, receiver, args) => Reflect.apply(callable as AnyFunction, receiver, args),
  construct: (_, args, target) =>
    Reflect.construct(
      callable as AnyFunction,
      args,
      viewed.has(target) || namespaceLinks.has(target) ? (callable as AnyFunction) : target,
    ),
});

function fixed(target: object, key: PropertyKey): PropertyDescriptor | undefined {
  const own = Reflect.getOwnPropertyDescriptor(target, key);
  return own?.configurable === false ? own : undefined;
}

/** `callable`: the namespace also stands for this function. */
export function createNamespace(link: Link, callable?: unknown): object {
  const lookups = new Map<string, Lookup>();
  const current = (): Bag => Object(exportsBehind(link)) as Bag;
  const valueOf = (key: PropertyKey): unknown => {
    if (typeof key !== 'string' || key === '__esModule') return current()[key];
    // Whoever resolves a promise with a namespace asks for this, even of a mock that is not ready.
    if (key === 'then' && !(isObject(link.exports) && key in link.exports)) return undefined;
    const lookup = remember(lookups, key, () => new Lookup(link, key, true));
    return lookup.read(valueIn(link.exports, key, 'import'));
  };

  /** A getter that someone wrote to be spied on, as in a jest.mock factory, stays one. */
  function ownAccessor(key: PropertyKey): PropertyDescriptor | undefined {
    const exports = current();
    if (isNamespace(exports) || forwarding.has(exports) || builtins.has(exports)) return undefined;
    const own = Reflect.getOwnPropertyDescriptor(exports, key);
    return own?.get && own.configurable && !hasPatches({ holder: exports, key }) ? own : undefined;
  }

  function flagsOf(key: string | symbol): PropertyDescriptor | undefined {
    const exports = current();
    if (key === MARK) return undefined;
    const isImplied = key === 'default' && !isNamespace(exports) && isCommonJs(exportsBehind(link));
    // A native namespace would read the value, which may be in its dead zone.
    const isExport =
      isNamespace(exports) && typeof key === 'string' && key !== '__esModule' && key in exports;
    const own =
      isImplied || isExport
        ? { enumerable: isExport || !link.mock }
        : Reflect.getOwnPropertyDescriptor(exports, key);
    const at = typeof key === 'string' ? locate(link, key) : undefined;
    if (!(at && hasPatches(at.binding)) && (!own || (at && isLeftOut(at)))) return undefined;
    // A spread asks about every key, and the hidden getters of built-ins print deprecation warnings.
    if (own && 'get' in own && !own.enumerable && builtins.has(exports) && !hasPatches(at?.binding))
      return { get: () => valueOf(key), configurable: true };
    return { enumerable: own?.enumerable ?? true, writable: true, configurable: true };
  }

  function describe(key: string | symbol): PropertyDescriptor | undefined {
    const flags = flagsOf(key);
    try {
      return !flags || flags.get ? flags : { ...flags, value: valueOf(key) };
    } catch (error) {
      // Listing the keys of CommonJS exports runs no getter, so in a cycle it must not fail.
      if (isNamespace(link.exports)) throw error;
      return flags;
    }
  }

  function write(key: string | symbol, fields: PropertyDescriptor | undefined): boolean {
    const at = typeof key === 'string' ? locate(link, key) : undefined;
    const current = (): unknown => (flagsOf(key) ? valueOf(key) : WHOLE);
    if (at?.binding) assign(at.binding, fields && { value: fields.value, get: fields.get }, current);
    return at?.binding !== undefined;
  }

  const namespace = new Proxy(dummyTarget(callable), {
    ...forwardCalls(callable),
    get: (_, key) => valueOf(key),
    has: (_, key) =>
      flagsOf(key) !== undefined || key in (Object.getPrototypeOf(current()) ?? Object.create(null)),
    getOwnPropertyDescriptor: (target, key) => fixed(target, key) ?? ownAccessor(key) ?? describe(key),
    ownKeys(target) {
      const exports = current();
      const added = patchedKeys(holderOf(exports)).filter((key) => key !== WHOLE) as string[];
      const implied = !isNamespace(exports) && isCommonJs(exportsBehind(link)) ? ['default'] : [];
      return [
        ...new Set([
          ...Reflect.ownKeys(exports).filter((key) => key !== MARK),
          ...implied,
          ...added,
          ...Object.getOwnPropertyNames(target).filter((key) => fixed(target, key)),
        ]),
      ];
    },
    getPrototypeOf: () => (isNamespace(link.exports) ? null : Object.prototype),
    set: (_, key, value) =>
      ownAccessor(key)?.set ? Reflect.set(current(), key, value) : write(key, { value }),
    defineProperty(target, key, descriptor) {
      if (descriptor.get && ownAccessor(key)) return Reflect.defineProperty(current(), key, descriptor);
      if (('value' in descriptor || descriptor.get) && !write(key, descriptor)) return false;
      // A proxy may only report a property as fixed if it is so on the target.
      return (
        descriptor.configurable !== false ||
        Reflect.defineProperty(target, key, { ...(descriptor.get ? {} : describe(key)), ...descriptor })
      );
    },
    deleteProperty: (_, key) => write(key, undefined),
    preventExtensions: () => false,
    setPrototypeOf: (_, prototype) => prototype === Object.getPrototypeOf(namespace),
  }) as object;
  namespaceLinks.set(namespace, link);
  return namespace;
}

/** One object for all importers that see the same hoisted mock, or none. */
export function namespaceOf(link: Link): object {
  const { importer } = link;
  const id = everMocked.size > 0 && !link.real ? link.id : undefined;
  const entry = id === undefined ? undefined : entryFor(id, importer.context, importer.file);
  if (entry) return remember(shared, entry, () => createNamespace(link));
  const create = (): object => {
    // It outlives this file's test, whose later mocks other files must not see through it.
    return createNamespace(link.copy(createImporter(importer.info, importer.file, rootContext)));
  };
  if (isObject(link.target)) return remember(shared, link.target, create);
  return link.standIn
    ? remember(sharedById, link.id, create)
    : remember(sharedById, link.id ?? link.target, create);
}

function createView(holder: Bag): object {
  const valueOf = (key: PropertyKey): unknown =>
    viewOf(patchedValue({ holder, key }, false, () => holder[key]));
  const view = new Proxy(dummyTarget(holder), {
    ...forwardCalls(holder),
    get: (_, key) => valueOf(key),
    has: (_, key) => key in holder,
    ownKeys: () => Reflect.ownKeys(holder),
    getPrototypeOf: () => Object.getPrototypeOf(holder),
    getOwnPropertyDescriptor(_, key) {
      const own = Reflect.getOwnPropertyDescriptor(holder, key);
      if (!own || !hasPatches({ holder, key })) return own && { ...own, configurable: true };
      return { value: valueOf(key), enumerable: own.enumerable, writable: true, configurable: true };
    },
    set: (_, key, value) => Reflect.set(holder, key, value),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(holder, key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(holder, key),
  });
  viewed.set(view, holder);
  return view;
}

/** The value itself, or a view of it if it has patches that were not written to it. */
export function viewOf(value: unknown): unknown {
  if (!isObject(value) || isNamespace(value)) return value;
  // One built-in can be reached through another: fs.promises.
  const reachesPatches =
    hidesPatches(value) ||
    (builtins.has(value) && [...builtins].some((each) => hidesPatches(each) && isChild(each, value)));
  return reachesPatches ? remember(views, value, () => createView(value)) : value;
}

const isChild = (child: unknown, parent: Bag): boolean =>
  ['promises', 'posix', 'win32', 'strict', 'types'].some((key) => key in parent && parent[key] === child);
