// Fills a link with what the host loaded, and tells which module that is.
import { isFileId, isObject, isOurs, type Mark, MARK, virtualId, withoutVirtual } from '@liveseam/protocol';
import { type Context, rootContext } from '../host/context';
import { host, tryResolve } from '../host/current';
import type { Loaded } from '../host/roles';
import { noteApiImported } from '../lifetimes/following';
import { type Bag, hasKey } from '../support/values';
import { wakeLookups } from './changes';
import { pairByUrl } from './enter';
import { importerBehind } from './importers';
import { loadedIn, noteLoaded, ownerOf } from './instances';
import { createLink, type Importer, lastingLink, type Link } from './records';
import { isNamespace, noteIfBuiltin, noteNamespace } from './shape';

/** Links to uncompiled ES modules. Resolving is slow, so their ids are worked out only when a real module is needed. */
const unindexed: Link[] = [];

/** By path, the links that may lead to a package. They are resolved only when a built-in is patched. */
const packageLinks = new Map<string, Link>();
const packageIds = new Set<string>();

/** The ids of the files by which compiled code has entered packages. */
export function usersPackages(): string[] {
  for (const id of [...packageLinks.values()].map(idOf)) if (id && isFileId(id)) packageIds.add(id);
  packageLinks.clear();
  return [...packageIds];
}

export function idOf(link: Link): string | undefined {
  if (link.knownId !== null) return link.knownId;
  const { specifier, importer, kind, target } = link;
  const compiled = kind === 'import' ? importerBehind(target) : undefined;
  if (compiled || specifier === null) return compiled?.file;
  const { identifies } = host().resolver;
  // The answer is not cached: in a cycle, a module tells us its file only after its importers have linked it.
  if (identifies.by === 'exports') return identifies.idOf(target);
  const id = tryResolve(specifier, importer, kind);
  return (link.knownId = id ?? (link.filled ? undefined : virtualId(specifier, importer.file)));
}

/** The mark, if the namespace is itself a stand-in. A barrel with `export *` from a stand-in has the mark too. */
function ownMark({ specifier, importer, knownId }: Link, namespace: Bag): Mark | undefined {
  if (!hasKey(namespace, MARK) || importerBehind(namespace)) return undefined;
  const mark = namespace[MARK] as Mark | undefined;
  // Resolving is slow, and most paths name their file in full, so try without resolving first.
  if (specifier && mark && withoutVirtual(virtualId(specifier, importer.file)) === mark.id) return mark;
  const id = specifier === null ? knownId : tryResolve(specifier, importer, 'import');
  return (id ?? mark?.id) === mark?.id ? mark : undefined;
}

function readImported(link: Link, namespace: Bag): void {
  const mark = ownMark(link, namespace);
  if (mark) {
    link.standIn = true;
    link.knownId = mark.id;
    link.target = mark.target;
  } else if (!isNamespace(namespace)) {
    // In a bundle the id is derived from the exports, so it cannot help to tell what kind of module they are.
    const lasting = lastingLink(link, rootContext);
    noteNamespace(namespace, () => (host().resolver.identifies.by === 'path' ? idOf(lasting) : undefined));
    if (importerBehind(namespace) || link.specifier === null) return;
    pairByUrl(link.specifier, link.importer, namespace);
    if (!importerBehind(namespace)) unindexed.push(link);
  }
}

/** Node's require() wraps an ES module that has a default export in a second namespace. This gives the first. */
export function ownNamespace(required: unknown, id: string | undefined, context: Context): unknown {
  const namespace = (id === undefined ? undefined : loadedIn(context, id)) ?? required;
  noteNamespace(namespace, () => id);
  return namespace;
}

export function fillLink(link: Link, exports: unknown): Link {
  link.exports = link.target = exports;
  if (isObject(exports) && link.kind === 'import') readImported(link, exports);
  else if (host().system.isNamespace(exports))
    link.target = ownNamespace(exports, idOf(link), link.importer.context);
  link.filled = true;
  if (isOurs(link.specifier)) noteApiImported(link.importer);
  if (link.specifier && link.specifier[0] !== '.' && !link.standIn) noteIfBuiltin(link.specifier);
  const name = link.specifier ?? link.knownId;
  if (name && !isOurs(name) && (name[0] !== '.' || name.includes('node_modules')))
    packageLinks.set(name, link);
  return link;
}

/** A link for a module that we loaded ourselves, as for `importActual`, and that no import statement names. */
export function realLink(importer: Importer, exports: unknown, id?: string): Link {
  const link = createLink(importer, null, isNamespace(exports) ? 'import' : 'require', 'import');
  link.real = true;
  link.knownId = id;
  return fillLink(link, exports);
}

function indexEsModules(): void {
  for (const link of unindexed.splice(0)) {
    const its = idOf(link);
    if (its !== undefined && !importerBehind(link.exports))
      noteLoaded(ownerOf(link.importer.context, its), its, link.exports);
  }
}

/** Resolves the links that were kept for later, and lets go of them. Each holds all that its importer has loaded. */
export function releaseLinks(): void {
  indexEsModules();
  usersPackages();
  wakeLookups();
}

/** The context's instance of an ES module, if that has loaded. */
export function loadedEsModule(id: string, context: Context): Loaded | undefined {
  indexEsModules();
  const exports = loadedIn(context, id);
  return exports === undefined ? undefined : { exports };
}
