// Loads real modules, whatever is mocked.
import { type LoadKind, quote, remove } from '@liveseam/protocol';
import { changed } from './changes';
import { failure, metEsModule } from './errors';
import { planCopies, reachable } from './graph';
import { host, type Loaded, type Origin } from './host';
import { claim, importers, unknownImporter } from './importer';
import { type Link, unindexed } from './link';
import { due, produce } from './produce';
import { type Context, loadingBeside, otherEntries, ownerOf, rootContext } from './registry';
import { asNativeImport, builtins, namespaces } from './shape';

function noteBuiltins(id: string): void {
  for (const each of host.builtinsAt?.(id) ?? []) builtins.add(each);
}

/** Gives the function that ends it. */
function bypassOtherEntry(id: string): () => void {
  const other = otherEntries.get(id);
  if (other === undefined) return () => {};
  loadingBeside.push(other);
  host.refresh(other);
  return () => {
    remove(loadingBeside, other);
    changed();
    host.refresh(other);
  };
}

export function requireReal(id: string, context: Context): Loaded {
  noteBuiltins(id);
  const endBypass = bypassOtherEntry(id);
  let exports: unknown;
  try {
    exports = host.requireIn(context, id, () => host.requireReal(id));
  } finally {
    endBypass();
  }
  if (!host.isNamespace?.(exports)) return { exports };
  const namespace = ownerOf(context, id).loaded.get(id) ?? exports;
  namespaces.add(namespace as object);
  return { exports: namespace };
}

/** An ES module that has been loaded. */
export function loadedReal(id: string, context: Context): Loaded | undefined {
  for (const link of unindexed.splice(0)) {
    const { id: its, importer, exports } = link;
    if (its !== undefined && !importers.has(exports as object))
      ownerOf(importer.context, its).loaded.set(its, exports);
  }
  const exports = ownerOf(context, id).loaded.get(id);
  return exports === undefined ? undefined : { exports };
}

/** Nothing if the module is an ES module that has yet to load, and the caller can wait for it. */
export function realAtOnce(id: string, context: Context, kind: LoadKind): Loaded | undefined {
  if (kind === 'require') return requireReal(id, context);
  if (host.explore && host.kindFor(id, unknownImporter()) === 'import')
    return context === rootContext ? loadedReal(id, context) : undefined;
  planCopies(context, id);
  if (host.exportsOf?.(id)?.format !== 'commonjs') return loadedReal(id, context);
  return { exports: asNativeImport(requireReal(id, context).exports) };
}

/** Mocks that the module will meet as it loads must be ready first, since loading cannot wait for them. */
export async function finishMocksBelow(id: string, context: Context): Promise<void> {
  await host.explore?.(id);
  if (due.size === 0) return;
  const below = reachable(id, context);
  for (const mock of due) if (mock.ids.some((each) => below.has(each))) await produce(mock);
}

export function noteImported(id: string, context: Context, from: Origin, loaded: Loaded): Loaded {
  const namespace = loaded.exports as object;
  if (!namespaces.has(namespace) && !importers.has(namespace)) claim(host.urlOf?.(id, from), namespace);
  namespaces.add(namespace);
  ownerOf(context, id).loaded.set(id, namespace);
  noteBuiltins(id);
  return loaded;
}

export async function importReal(id: string, context: Context, from: Origin): Promise<Loaded> {
  await finishMocksBelow(id, context);
  const endBypass = bypassOtherEntry(id);
  return noteImported(id, context, from, await host.importIn(context, id, true).finally(endBypass));
}

/** The real module for an importer that was given a stand-in, and has no mock now. */
export function realBehind(link: Link): unknown {
  if (link.target !== undefined) return link.target;
  const { importer, specifier } = link;
  const id = link.id!;
  try {
    const real =
      (link.kind === 'import' && loadedReal(id, importer.context)) || requireReal(id, importer.context);
    return (link.target = link.kind === 'import' ? asNativeImport(real.exports) : real.exports);
  } catch (cause) {
    if (!metEsModule(cause) && (cause as { code?: string }).code !== 'LIVESEAM_UNSUPPORTED') throw cause;
    const problem = `${quote(specifier)} is no longer mocked for ${importer.file}, but the real module was never loaded.`;
    throw failure(
      'REAL_NOT_LOADED',
      `${problem} Await unmock() or restore(), which load it.`,
      undefined,
      cause,
    );
  }
}

/** Loads the real modules that are no longer mocked for this module or for those that it imports. */
export async function loadRealsBelow(start: Link): Promise<void> {
  const links = new Set([start]);
  for (const link of links) {
    const isOrphan =
      link.standIn && link.target === undefined && !link.mock && !link.id!.startsWith('virtual:');
    if (isOrphan) link.target = (await importReal(link.id!, link.importer.context, link.importer)).exports;
    for (const inner of importers.get(link.target as object)?.links.values() ?? []) links.add(inner);
  }
}
