// Chooses the object that compiled code gets for a whole module, as in `import * as ns`.
//
// Where a tool has turned an ES module into an ordinary object, as under Jest in CommonJS and under Vitest, it is that
// very object, with patches written to it. A suite then finds it exactly as it would without Liveseam. Everywhere else,
// and for a mock, it is a proxy.
import { type ExportName, isObject, remember } from '@liveseam/protocol';
import { sharedContext } from '../host/context';
import { entryFor, mockOf, wasAnythingMocked } from '../mocks/registry';
import { importerBehind } from '../modules/importers';
import { idOf } from '../modules/links';
import { copyLink, lastingLink, type Link } from '../modules/records';
import {
  hasOpenExports,
  holderOf,
  isNamespace,
  isOpenNamespace,
  isOurNamespace,
  linkBehind,
  noteOurNamespace,
  valueIn,
} from '../modules/shape';
import { assign } from '../patches/add-patch';
import { hidesPatches } from '../patches/stacks';
import { type Bag, define, isFlaggedEsModule } from '../support/values';
import { locate } from './locate';
import { Lookup } from './lookup';
import { NamespaceMembers } from './namespace-members';
import { createNamespaceProxy, isOutOfDate } from './namespace-proxy';
import { isNeeded, mayBeMockedInPlace, noteImportedName } from './watching';

/** Whether the exports are an ES module's, on an object that patches can be written to. */
function isOpen(exports: Bag): boolean {
  // Keep giving an object that importers hold already, even if it has been frozen since.
  if (isOurNamespace(exports)) return true;
  if (isNamespace(exports)) return isOpenNamespace(exports);
  const isConverted = typeof exports === 'object' && isFlaggedEsModule(exports);
  return isConverted && !importerBehind(exports)?.reexports && hasOpenExports(exports);
}

/**
 * Whether the object can do what the suite needs (see watching.ts). We can notice assignments only where exports are
 * getters, by adding setters. Libraries such as Sinon work only where they are plain properties.
 */
function meetsNeeds(exports: Bag): boolean {
  const hasOnlyGetters = isNamespace(exports) && importerBehind(exports) !== undefined;
  if (hasOnlyGetters) return !isNeeded('plain properties');
  return !isNeeded('assignments') && !(isNamespace(exports) && isNeeded('plain properties'));
}

/** Whether a plain read of the object shows every patch, on the module's own exports and on its re-exports. */
function showsAll(link: Link, seen = new Set<unknown>()): boolean {
  const { exports } = link;
  if (link.standIn || !isObject(exports) || !isOpen(exports) || !meetsNeeds(exports)) return false;
  if (mockOf(link) || mayBeMockedInPlace(link) || hidesPatches(holderOf(exports))) return false;
  if (seen.has(exports)) return true;
  seen.add(exports);
  const { named, stars = [] } = importerBehind(exports)?.reexports ?? {};
  const sources = [...[...(named?.values() ?? [])].map(([source]) => source), ...stars];
  return sources.every((source) => source.syntax === 'own' || (!source.isDeferred && showsAll(source, seen)));
}

/** Vite exports through getters without setters. Add those, because `ns.x = fake` must work on every host. */
function addSetters(namespace: Bag, link: Link): void {
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(namespace))) {
    if (!descriptor.get || !descriptor.configurable) continue;
    function set(this: object, value: unknown): void {
      if (this !== namespace) return define(this, key, value);
      if (Object.isSealed(namespace)) throw new TypeError(`Cannot set property ${key} of a sealed module`);
      const { binding } = locate(link, key);
      if (binding) assign(binding, { value }, () => valueIn(namespace, key, 'import'));
    }
    // A patched export has a setter already, which writes beneath the patches.
    if (!descriptor.set) Object.defineProperty(namespace, key, { set });
  }
}

/** The host's own object for the module, or undefined if it takes a proxy. */
function hostsNamespace(link: Link): object | undefined {
  if (!showsAll(link)) return undefined;
  const namespace = link.exports as Bag;
  const real: Link = { ...lastingLink(link), real: true };
  if (!isOurNamespace(namespace)) noteOurNamespace(namespace, real, () => namespace);
  // Do this on each call, because a restore or an `export *` may have brought a getter without a setter.
  if (isNamespace(namespace)) addSetters(namespace, real);
  return namespace;
}

/** The namespace proxies, by the hoisted mock that they show or else by the real module's exports. */
const shared = new WeakMap<object, object>();
/** The same, for a module that has no exports object to serve as a key. */
const sharedById = new Map<unknown, object>();

/**
 * Makes a new proxy. If `callable` is a function, calling the namespace calls it. `model` is the object that the
 * importer would have without Liveseam.
 */
export function createNamespace(link: Link, callable?: unknown, model?: unknown): object {
  const lookUp = (name: string): Lookup => new Lookup(link, name, namespaceOf, true);
  const members = new NamespaceMembers(link, lookUp, isObject(model) ? model : undefined);
  return createNamespaceProxy(members, callable);
}

/** What `import *` and `import()` give. Importers that see the same hoisted mock, or no mock, share one object. */
export function namespaceOf(link: Link, model?: unknown): object {
  if (link.syntax === 'require') return namespaceOf(copyLink(link, link.importer, 'import'));
  const { importer, target } = link;
  const id = wasAnythingMocked() && !link.real ? idOf(link) : undefined;
  const entry = id === undefined ? undefined : entryFor(id, importer.context, importer.file);
  if (entry) return remember(shared, entry, () => createNamespace(link));
  const own = hostsNamespace(link);
  if (own) return own;
  // Later test files share this proxy. It must not belong to this file's context, or they would see its mocks.
  const create = (): object => createNamespace(lastingLink(link, sharedContext()), undefined, model);
  if (!isObject(target))
    return remember(sharedById, link.standIn ? idOf(link) : (idOf(link) ?? target), create);
  const known = shared.get(target);
  if (known && isOutOfDate(known)) shared.delete(target);
  return remember(shared, target, create);
}

/** The host's namespace behind a proxy of ours. Undefined if a mock or a patch has replaced the export `key`. */
export function realNamespaceBehind(value: unknown, key: string): object | undefined {
  const link = linkBehind(value as object);
  if (!link || link.standIn || mockOf(link) || !isNamespace(link.target)) return undefined;
  const real = link.target as Bag;
  return Object.is((value as Bag)[key], real[key]) ? real : undefined;
}

export function createLookup(link: Link, name: ExportName): Lookup {
  noteImportedName(link, name);
  return new Lookup(link, name, namespaceOf);
}

/** What compiled code gets from a `require`. */
export const requiredValue = (link: Link): unknown => createLookup(link, null).read(link.exports);
