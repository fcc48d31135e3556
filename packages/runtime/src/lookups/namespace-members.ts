// What a namespace of ours holds at this moment, after mocks and patches, and what a write to it does.
import { MARK, remember } from '@liveseam/protocol';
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
import { type Bag, hasKey, isFlaggedEsModule, isObject } from '../support/values';
import { isLeftOut, locate, type Location } from './locate';
import type { Lookup } from './lookup';
import { isNeeded } from './watching';

export type Key = string | symbol;

const isExportName = (key: Key): key is string => typeof key === 'string' && key !== '__esModule';
const symbolsLast = (a: Key, b: Key): number => Number(typeof a === 'symbol') - Number(typeof b === 'symbol');

export class NamespaceMembers {
  private readonly lookups = new Map<string, Lookup>();
  /** Without Liveseam, `import *` of CommonJS gives a copy, so what is deleted from it stays in the module. */
  private readonly deleted = new Set<Key>();
  /** Defined through the namespace as not enumerable. */
  private readonly unlisted = new Set<Key>();
  /** Defined through the namespace as not writable. */
  private readonly readOnly = new Set<Key>();
  /** Added through the namespace, oldest first. Some are patches and some are the host's, so only we know the order. */
  private readonly newKeys = new Set<Key>();

  constructor(
    readonly link: Link,
    private readonly createLookup: (name: string) => Lookup,
    /** What `import *` gives without Liveseam. Compilers differ in the prototype and the order of keys. */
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

  private hasImpliedDefault(): boolean {
    return !isNamespace(this.exports) && isCommonJs(exportsBehind(this.link));
  }

  valueOf(key: Key): unknown {
    const { link } = this;
    if (this.deleted.has(key)) return undefined;
    if (!isExportName(key)) return this.exports[key];
    // Whoever resolves a promise with a namespace asks for this, even of a mock that is not ready.
    if (key === 'then' && !(isObject(link.exports) && hasKey(link.exports, key))) return undefined;
    const lookup = remember(this.lookups, key, () => this.createLookup(key));
    return lookup.read(valueIn(link.exports, key, 'import'));
  }

  /** Whether the host's object can be left to describe this key, and to take a new definition of it. */
  private isAsHosts(key: Key): boolean {
    return isOpenNamespace(this.exports) && !isNeeded('plain properties') && !this.locate(key)?.redirected;
  }

  /** A getter that can be spied on stays one: those of Vitest's namespaces, and one written in a factory. */
  private ownAccessor(key: Key): PropertyDescriptor | undefined {
    const { exports } = this;
    if (onlyForwards(exports) || isBuiltinExports(exports)) return undefined;
    const keepsGetters = isNamespace(exports) ? this.isAsHosts(key) : !hasPatches({ holder: exports, key });
    const own = keepsGetters ? Reflect.getOwnPropertyDescriptor(exports, key) : undefined;
    return own?.get && own.configurable ? own : undefined;
  }

  private flagsOf(key: Key): PropertyDescriptor | undefined {
    const { exports } = this;
    if (key === MARK || this.deleted.has(key)) return undefined;
    // A native namespace would read the value, which may be in its dead zone.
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
    // A spread asks about every key, and the hidden getters of built-ins print deprecation warnings.
    if (own && 'get' in own && !enumerable && isBuiltinExports(exports) && !isPatched)
      return { get: () => this.valueOf(key), configurable: true };
    // What marks the object as a module is no export, and is as fixed as the host made it.
    const isFixed = !isExportName(key) && own?.configurable === false;
    const writable = isFixed ? own.writable === true : !(patch?.assigned && this.readOnly.has(key));
    return { enumerable, writable, configurable: !isFixed };
  }

  has(key: Key): boolean {
    const prototype = Object.getPrototypeOf(this.exports) as object | null;
    return this.flagsOf(key) !== undefined || (prototype !== null && key in prototype);
  }

  /** An export is a plain, writable property, which is what spy libraries expect to find. */
  describe(key: Key): PropertyDescriptor | undefined {
    const hosts =
      this.isAsHosts(key) && key !== MARK ? Reflect.getOwnPropertyDescriptor(this.exports, key) : undefined;
    if (hosts?.configurable) return hosts;
    const flags = this.ownAccessor(key) ?? this.flagsOf(key);
    try {
      return !flags || flags.get ? flags : { ...flags, value: this.valueOf(key) };
    } catch (error) {
      // Listing the keys of CommonJS exports runs no getter, so in a cycle it must not fail.
      if (isNamespace(this.link.exports)) throw error;
      return flags;
    }
  }

  /** Where the host exports through a getter, that stays live when the namespace is frozen. So must ours. */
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

  /** `result` is the descriptor with its gaps filled. */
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
    // Only the proxy is fixed, and not the module.
    return Reflect.defineProperty(this.exports, key, { ...result, configurable: true });
  }

  delete(key: Key): boolean {
    const { exports } = this;
    this.patch(key, undefined);
    if (!Object.hasOwn(exports, key)) return true;
    if (isNamespace(exports) ? isOpenNamespace(exports) : mockOf(this.link) || isFlaggedEsModule(exports))
      return Reflect.deleteProperty(exports, key);
    // A native namespace keeps its exports.
    if (!isNamespace(exports)) this.deleted.add(key);
    return true;
  }
}
