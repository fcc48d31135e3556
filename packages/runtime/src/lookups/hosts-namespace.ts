// Where a tool has made an ordinary object of an ES module, as under Jest in CommonJS and under Vitest, `import *` gives
// that very object. Patches are written to it, so a suite finds it as it would without Liveseam.
import { mockOf } from '../mocks/registry';
import { importerBehind } from '../modules/importers';
import { isOurNamespace, noteOurNamespace } from '../modules/our-namespaces';
import type { Link } from '../modules/records';
import { hasOpenExports, holderOf, isNamespace, isOpenNamespace, valueIn } from '../modules/shape';
import { assign } from '../patches/assignments';
import { hidesPatches } from '../patches/stacks';
import { type Bag, define, isFlaggedEsModule, isObject } from '../support/values';
import { locate } from './locate';
import { isNeeded, mayBeMockedInPlace } from './watching';

function isOpen(exports: Bag): boolean {
  // One that was handed out stays in use, even if it has been frozen since.
  if (isOurNamespace(exports)) return true;
  if (isNamespace(exports)) return isOpenNamespace(exports);
  const isConverted = typeof exports === 'object' && isFlaggedEsModule(exports);
  return isConverted && !importerBehind(exports)?.reexports && hasOpenExports(exports);
}

/** A getter can be given a setter, which hears of assignments, and a plain property suits every spy library. */
function meetsNeeds(exports: Bag): boolean {
  const hasOnlyGetters = isNamespace(exports) && importerBehind(exports) !== undefined;
  if (hasOnlyGetters) return !isNeeded('plain properties');
  return !isNeeded('assignments') && !(isNamespace(exports) && isNeeded('plain properties'));
}

/** Whether the object itself shows every patch on the module's exports, and on those that it passes on. */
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

/** Vite's getters have no setters, and an assignment to a namespace must work on every host. */
function addSetters(namespace: Bag, link: Link): void {
  for (const [key, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(namespace))) {
    if (!descriptor.get || !descriptor.configurable) continue;
    function set(this: object, value: unknown): void {
      if (this !== namespace) return define(this, key, value);
      if (Object.isSealed(namespace)) throw new TypeError(`Cannot set property ${key} of a sealed module`);
      const { binding } = locate(link, key);
      if (binding) assign(binding, { value }, () => valueIn(namespace, key, 'import'));
    }
    // One that is patched has a setter, which leads to the patches beneath.
    if (!descriptor.set) Object.defineProperty(namespace, key, { set });
  }
}

/** Nothing where only a proxy will do. */
export function hostsNamespace(link: Link): object | undefined {
  if (!showsAll(link)) return undefined;
  const namespace = link.exports as Bag;
  const real: Link = { ...link, real: true };
  if (!isOurNamespace(namespace)) noteOurNamespace(namespace, real, () => namespace);
  // Again each time: a key may have been patched, or have come from an `export *`, since the last.
  if (isNamespace(namespace)) addSetters(namespace, real);
  return namespace;
}
