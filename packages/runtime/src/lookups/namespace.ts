// The object that compiled code gets for a whole module: the host's own, or a proxy.
import { type ExportName, remember } from '@liveseam/protocol';
import { sharedContext } from '../host/context';
import { entryFor, mockOf, wasAnythingMocked } from '../mocks/registry';
import { idOf } from '../modules/links';
import { linkBehind } from '../modules/our-namespaces';
import { copyLink, createImporter, type Link } from '../modules/records';
import { isNamespace } from '../modules/shape';
import { type Bag, isObject } from '../support/values';
import { hostsNamespace } from './hosts-namespace';
import { Lookup } from './lookup';
import { NamespaceMembers } from './namespace-members';
import { createNamespaceProxy, isOutOfDate } from './namespace-proxy';
import { noteImportedName } from './watching';

/** By the hoisted mock that they show, or else by the real module. */
const shared = new WeakMap<object, object>();
const sharedById = new Map<unknown, object>();

/** `callable`: the namespace also stands for this function. `model`: what the importer has without Liveseam. */
export function createNamespace(link: Link, callable?: unknown, model?: unknown): object {
  const lookUp = (name: string): Lookup => new Lookup(link, name, namespaceOf, true);
  const members = new NamespaceMembers(link, lookUp, isObject(model) ? model : undefined);
  return createNamespaceProxy(members, callable);
}

/** What `import *` and `import()` give: one object for all importers that see the same hoisted mock, or none. */
export function namespaceOf(link: Link, model?: unknown): object {
  if (link.syntax === 'require') return namespaceOf(copyLink(link, link.importer, 'import'));
  const { importer, target } = link;
  const id = wasAnythingMocked() && !link.real ? idOf(link) : undefined;
  const entry = id === undefined ? undefined : entryFor(id, importer.context, importer.file);
  if (entry) return remember(shared, entry, () => createNamespace(link));
  const own = hostsNamespace(link);
  if (own) return own;
  const create = (): object => {
    // It outlives this file's test, whose later mocks other files must not see through it.
    return createNamespace(
      copyLink(link, createImporter(importer.info, importer.file, sharedContext()), link.syntax),
      undefined,
      model,
    );
  };
  if (!isObject(target))
    return remember(sharedById, link.standIn ? idOf(link) : (idOf(link) ?? target), create);
  const known = shared.get(target);
  if (known && isOutOfDate(known)) shared.delete(target);
  return remember(shared, target, create);
}

/** The host's namespace that a proxy of ours stands for. Nothing if a mock or a patch answers for this export. */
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
