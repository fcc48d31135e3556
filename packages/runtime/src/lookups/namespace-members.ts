// The members of a namespace proxy: what they are now, after mocks and patches, and what a write to one does.
// namespace-proxy.ts turns this into an object.
import { isObject, MARK, remember } from '@liveseam/protocol';
import { exportsBehind } from '../mocks/answers';
import { mockOf } from '../mocks/registry';
import type { Link } from '../modules/records';
import {
  holderOf,
  isBuiltinExports,
  isCommonJs,
  isNamespace,
  isOpenNamespace,
  onlyForwards,
  valueIn,
  WHOLE,
} from '../modules/shape';
import { assign, dropAssignment } from '../patches/add-patch';
import { hasPatches, patchedKeys, showsOurPatch, topPatch } from '../patches/stacks';
import { type Bag, hasKey, isFlaggedEsModule } from '../support/values';
import { isLeftOut, locate, type Location } from './locate';
import type { Lookup } from './lookup';
import { isNeeded } from './watching';

export type Key = string | symbol;

const isExportName = (key: Key): key is string => typeof key === 'string' && key !== '__esModule';
const symbolsLast = (a: Key, b: Key): number => Number(typeof a === 'symbol') - Number(typeof b === 'symbol');

export class NamespaceMembers {
  private readonly lookups = new Map<string, Lookup>();
  /**
   * Keys that were deleted from this namespace only. Without Liveseam, `import *` of CommonJS gives a copy, so a
   * `delete` must not reach the module.
   */
  private readonly deleted = new Set<Key>();
  /** Keys that `Object.defineProperty(ns, …)` has made non-enumerable. */
  private readonly unlisted = new Set<Key>();
  /** Keys that `Object.defineProperty(ns, …)` has made read-only. */
  private readonly readOnly = new Set<Key>();
  /**
   * Keys that were added to the namespace, oldest first. Some are stored as patches and some on the host's object, so
   * neither place knows their order.
   */
  private readonly newKeys = new Set<Key>();

  constructor(
    readonly link: Link,
    private readonly createLookup: (name: string) => Lookup,
    /** What `import *` would give without Liveseam. We copy its prototype and key order, which vary by compiler. */
    private readonly model: object | undefined,
  ) {}

  get prototype(): object | null {
    const model = isNamespace(this.link.exports) ? this.link.exports : this.model;
    return model && !Object.getPrototypeOf(model) ? null : Object.prototype;
  }

  /** A mock's exports, or the real module's. */
  get exports(): Bag {
    return Object(exportsBehind(this.link)) as Bag;
  }

  private locate(key: Key): Location | undefined {
    return typeof key === 'string' ? locate(this.link, key) : undefined;
  }

  /** Whether `default` stands for the whole of a CommonJS module's exports, which have no such key themselves. */
  private hasImpliedDefault(): boolean {
    return !isNamespace(this.exports) && isCommonJs(exportsBehind(this.link));
  }

  valueOf(key: Key): unknown {
    const { link } = this;
    if (this.deleted.has(key)) return undefined;
    if (!isExportName(key)) return this.exports[key];
    // Resolving a promise with a namespace reads `then`. That must not throw, even if the mock is not ready yet.
    if (key === 'then' && !(isObject(link.exports) && hasKey(link.exports, key))) return undefined;
    const lookup = remember(this.lookups, key, () => this.createLookup(key));
    return lookup.read(valueIn(link.exports, key, 'import'));
  }

  /** Whether the host's own namespace can be changed, as Vitest's can, and so may describe and redefine this key. */
  private isAsHosts(key: Key): boolean {
    return isOpenNamespace(this.exports) && !isNeeded('plain properties') && !this.locate(key)?.redirected;
  }

  /**
   * The key's getter, if the user may want to spy on it: one of a Vitest namespace, or one written in a factory. Other
   * getters are shown as plain values.
   */
  private ownAccessor(key: Key): PropertyDescriptor | undefined {
    const { exports } = this;
    if (onlyForwards(exports) || isBuiltinExports(exports)) return undefined;
    const keepsGetters = isNamespace(exports) ? this.isAsHosts(key) : !hasPatches({ holder: exports, key });
    const own = keepsGetters ? Reflect.getOwnPropertyDescriptor(exports, key) : undefined;
    return own?.get && own.configurable ? own : undefined;
  }

  /** The key's descriptor without its value, or undefined if the namespace has no such key. */
  private flagsOf(key: Key): PropertyDescriptor | undefined {
    const { exports } = this;
    if (key === MARK || this.deleted.has(key)) return undefined;
    // Do not ask a native namespace for a descriptor: that reads the value, which throws in its temporal dead zone.
    const isExport = isNamespace(exports) && isExportName(key) && hasKey(exports, key);
    const own =
      isExport || (key === 'default' && this.hasImpliedDefault())
        ? { enumerable: isExport || !mockOf(this.link) }
        : Reflect.getOwnPropertyDescriptor(exports, key);
    const at = this.locate(key);
    const isPatched = hasPatches(at?.binding);
    if (!isPatched && (!own || (at && isLeftOut(at)))) return undefined;
    const enumerable = (own?.enumerable ?? true) && !(isPatched && this.unlisted.has(key));
    const patch = isPatched ? topPatch(at!.binding!) : undefined;
    if (patch?.assigned && patch.get) return { get: patch.get, enumerable, configurable: true };
    // `{ ...fs }` describes every key. Keep a built-in's hidden getters unread, as they print deprecation warnings.
    if (own && 'get' in own && !enumerable && isBuiltinExports(exports) && !isPatched)
      return { get: () => this.valueOf(key), configurable: true };
    // `__esModule` and `Symbol.toStringTag` are no exports, and keep the flags that the host gave them.
    const isFixed = !isExportName(key) && own?.configurable === false;
    const writable = isFixed ? own.writable === true : !(patch?.assigned && this.readOnly.has(key));
    return { enumerable, writable, configurable: !isFixed };
  }

  has(key: Key): boolean {
    const prototype = Object.getPrototypeOf(this.exports) as object | null;
    return this.flagsOf(key) !== undefined || (prototype !== null && key in prototype);
  }

  /** Describes an export as a plain, writable property, because that is what spy libraries expect to find. */
  describe(key: Key): PropertyDescriptor | undefined {
    const hosts =
      this.isAsHosts(key) && key !== MARK ? Reflect.getOwnPropertyDescriptor(this.exports, key) : undefined;
    if (hosts?.configurable) return hosts;
    const flags = this.ownAccessor(key) ?? this.flagsOf(key);
    try {
      return !flags || flags.get ? flags : { ...flags, value: this.valueOf(key) };
    } catch (error) {
      // `Object.keys()` comes here too. On CommonJS exports it runs no getter, so it must not throw in a cycle.
      if (isNamespace(this.link.exports)) throw error;
      return flags;
    }
  }

  /**
   * A live getter for a key that a compiler exports through a non-configurable getter. Without Liveseam such an export
   * still follows its variable after `Object.freeze(ns)`, so ours must too.
   */
  hostsGetter(key: Key): PropertyDescriptor | undefined {
    const { exports } = this;
    const isOrdinary = !isNamespace(exports) && !onlyForwards(exports) && !isBuiltinExports(exports);
    const own =
      isOrdinary && !this.deleted.has(key) ? Reflect.getOwnPropertyDescriptor(exports, key) : undefined;
    return own?.get && !own.configurable ? { ...own, get: () => this.valueOf(key) } : undefined;
  }

  keys(): Key[] {
    const { exports } = this;
    const added = patchedKeys(holderOf(exports)).filter((key) => key !== WHOLE) as Key[];
    const implied = this.hasImpliedDefault() ? ['default'] : [];
    const isFirst = implied.length > 0 && this.model && Reflect.ownKeys(this.model)[0] === 'default';
    const all = [...(isFirst ? implied : []), ...Reflect.ownKeys(exports), ...implied, ...added];
    const listed = new Set(all.filter((key) => key !== MARK && !this.deleted.has(key)));
    for (const key of this.newKeys) if (listed.delete(key)) listed.add(key);
    return [...listed].sort(symbolsLast);
  }

  private noteIfNew(key: Key): void {
    if (typeof key === 'symbol' || this.flagsOf(key)) return;
    this.newKeys.delete(key);
    this.newKeys.add(key);
  }

  private patch(key: Key, fields: PropertyDescriptor | undefined): boolean {
    const { binding } = this.locate(key) ?? {};
    const current = (): unknown => (this.flagsOf(key) ? this.valueOf(key) : WHOLE);
    this.deleted.delete(key);
    if (!fields) this.unlisted.delete(key);
    if (binding) assign(binding, fields && { value: fields.value, get: fields.get }, current);
    return binding !== undefined;
  }

  set(key: Key, value: unknown): boolean {
    this.noteIfNew(key);
    this.readOnly.delete(key);
    const isObjectsOwn =
      typeof key === 'symbol' || (!isNamespace(this.exports) && this.ownAccessor(key)?.set);
    return isObjectsOwn ? Reflect.set(this.exports, key, value) : this.patch(key, { value });
  }

  /** `descriptor` is what the caller gave. `result` is the complete descriptor that the property has afterwards. */
  define(key: Key, descriptor: PropertyDescriptor, result: PropertyDescriptor): boolean {
    if (!result.enumerable) this.unlisted.add(key);
    if (result.writable === false) this.readOnly.add(key);
    else this.readOnly.delete(key);
    const changesValue = 'value' in descriptor || descriptor.get !== undefined;
    if (!changesValue) return true;
    this.noteIfNew(key);
    const { binding } = this.locate(key) ?? {};
    const isHosts = this.isAsHosts(key) && binding && !showsOurPatch(binding);
    if (!isHosts && typeof key !== 'symbol' && !(descriptor.get && this.ownAccessor(key)))
      return this.patch(key, descriptor);
    if (isHosts) dropAssignment(binding);
    // Other importers share the module, so only the proxy may make the property non-configurable.
    return Reflect.defineProperty(this.exports, key, { ...result, configurable: true });
  }

  delete(key: Key): boolean {
    const { exports } = this;
    this.patch(key, undefined);
    if (!Object.hasOwn(exports, key)) return true;
    if (isNamespace(exports) ? isOpenNamespace(exports) : mockOf(this.link) || isFlaggedEsModule(exports))
      return Reflect.deleteProperty(exports, key);
    // An export cannot be deleted from a native namespace.
    if (!isNamespace(exports)) this.deleted.add(key);
    return true;
  }
}
