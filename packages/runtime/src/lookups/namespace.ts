// The objects that compiled code gets for a whole module. They are proxies that report plain, writable
// properties, which is what every spy library expects to find.
import { type ExportName, MARK, remember } from '@liveseam/protocol';
import { rootContext } from '../host/context';
import { exportsBehind } from '../mocks/answers';
import { entryFor, mockOf, wasAnythingMocked } from '../mocks/registry';
import { idOf } from '../modules/links';
import { noteOurNamespace } from '../modules/our-namespaces';
import { copyLink, createImporter, type Link } from '../modules/records';
import {
  holderOf,
  isBuiltinExports,
  isCommonJs,
  isNamespace,
  onlyForwards,
  valueIn,
  WHOLE,
} from '../modules/shape';
import { assign } from '../patches/assignments';
import { hasPatches, patchedKeys } from '../patches/stacks';
import { type Bag, isObject } from '../support/values';
import { isLeftOut, locate } from './locate';
import { Lookup } from './lookup';
import { dummyTarget, forwardCalls } from './proxies';
import { isOurProxy } from './views';

/** By the hoisted mock that they show, or else by the real module. */
const shared = new WeakMap<object, object>();
const sharedById = new Map<unknown, object>();

function fixedDescriptor(target: object, key: PropertyKey): PropertyDescriptor | undefined {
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
    const lookup = remember(lookups, key, () => new Lookup(link, key, namespaceOf, true));
    return lookup.read(valueIn(link.exports, key, 'import'));
  };

  /** A getter that someone wrote to be spied on, as in a jest.mock factory, stays one. */
  function ownAccessor(key: PropertyKey): PropertyDescriptor | undefined {
    const exports = current();
    if (isNamespace(exports) || onlyForwards(exports) || isBuiltinExports(exports)) return undefined;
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
        ? { enumerable: isExport || !mockOf(link) }
        : Reflect.getOwnPropertyDescriptor(exports, key);
    const at = typeof key === 'string' ? locate(link, key) : undefined;
    if (!(at && hasPatches(at.binding)) && (!own || (at && isLeftOut(at)))) return undefined;
    // A spread asks about every key, and the hidden getters of built-ins print deprecation warnings.
    if (own && 'get' in own && !own.enumerable && isBuiltinExports(exports) && !hasPatches(at?.binding))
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
    ...forwardCalls(callable, isOurProxy),
    get: (_, key) => valueOf(key),
    has: (_, key) =>
      flagsOf(key) !== undefined || key in (Object.getPrototypeOf(current()) ?? Object.create(null)),
    getOwnPropertyDescriptor: (target, key) =>
      fixedDescriptor(target, key) ?? ownAccessor(key) ?? describe(key),
    ownKeys(target) {
      const exports = current();
      const added = patchedKeys(holderOf(exports)).filter((key) => key !== WHOLE) as string[];
      const implied = !isNamespace(exports) && isCommonJs(exportsBehind(link)) ? ['default'] : [];
      return [
        ...new Set([
          ...Reflect.ownKeys(exports).filter((key) => key !== MARK),
          ...implied,
          ...added,
          ...Object.getOwnPropertyNames(target).filter((key) => fixedDescriptor(target, key)),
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
  noteOurNamespace(namespace, link, () => exportsBehind(link));
  return namespace;
}

/** What `import *` and `import()` give: one object for all importers that see the same hoisted mock, or none. */
export function namespaceOf(link: Link): object {
  if (link.syntax === 'require') return namespaceOf(copyLink(link, link.importer, 'import'));
  const { importer } = link;
  const id = wasAnythingMocked() && !link.real ? idOf(link) : undefined;
  const entry = id === undefined ? undefined : entryFor(id, importer.context, importer.file);
  if (entry) return remember(shared, entry, () => createNamespace(link));
  const create = (): object => {
    // It outlives this file's test, whose later mocks other files must not see through it.
    return createNamespace(
      copyLink(link, createImporter(importer.info, importer.file, rootContext), link.syntax),
    );
  };
  if (isObject(link.target)) return remember(shared, link.target, create);
  return link.standIn
    ? remember(sharedById, idOf(link), create)
    : remember(sharedById, idOf(link) ?? link.target, create);
}

export const createLookup = (link: Link, name: ExportName): Lookup => new Lookup(link, name, namespaceOf);
