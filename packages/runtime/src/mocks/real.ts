// Loads real modules, whatever is mocked.
import { hasCode, type LoadKind, quote } from '@liveseam/protocol';
import { type Context, rootContext } from '../host/context';
import { host } from '../host/current';
import type { Loaded, Origin } from '../host/roles';
import { pairByUrl } from '../modules/enter';
import { importerBehind } from '../modules/importers';
import { noteLoaded, ownerOf } from '../modules/instances';
import { idOf, loadedEsModule, ownNamespace } from '../modules/links';
import { type Link, unknownImporter } from '../modules/records';
import { asNativeImport, isNamespace, noteIfBuiltin, noteNamespace } from '../modules/shape';
import { failure, metEsModule } from '../support/errors';
import { planCopies } from './plan-copies';
import { whileBypassingOtherEntry } from './registry';

export function requireReal(id: string, context: Context): Loaded {
  const { loader, system } = host();
  noteIfBuiltin(id);
  // Boxed, or exports that are a promise would be waited for.
  const { exports } = whileBypassingOtherEntry(id, () => ({
    exports: loader.requireIn(context, id, () => loader.requireReal(id)),
  }));
  return { exports: system.isNamespace(exports) ? ownNamespace(exports, id, context) : exports };
}

/** Nothing if the module is an ES module that has yet to load, and the caller can wait for it. */
export function realAtOnce(id: string, context: Context, kind: LoadKind): Loaded | undefined {
  if (kind === 'require') return requireReal(id, context);
  const { inspector, loader } = host();
  // Without the module's outline, there is no telling whether this context needs a copy of it.
  if (!inspector.answersAtOnce && loader.kindFor(id, unknownImporter()) === 'import')
    return context === rootContext ? loadedEsModule(id, context) : undefined;
  planCopies(context, id);
  if (inspector.exportsOf(id)?.format !== 'commonjs') return loadedEsModule(id, context);
  return { exports: asNativeImport(requireReal(id, context).exports) };
}

export function noteImported(id: string, context: Context, from: Origin, loaded: Loaded): Loaded {
  const namespace = loaded.exports as object;
  if (!isNamespace(namespace) && !importerBehind(namespace)) pairByUrl(id, from, namespace);
  noteNamespace(namespace, () => (host().resolver.identifies.by === 'path' ? id : undefined));
  noteLoaded(ownerOf(context, id), id, namespace);
  noteIfBuiltin(id);
  return loaded;
}

/** Use `importReal`, unless the mocks that the module will meet are known to be ready. */
export async function importRealNow(id: string, context: Context, from: Origin): Promise<Loaded> {
  const loaded = await whileBypassingOtherEntry(id, () => host().loader.importIn(context, id, true));
  return noteImported(id, context, from, loaded);
}

/** The real module for an importer that was given a stand-in, and has no mock now. */
export function realBehind(link: Link): unknown {
  if (link.target !== undefined) return link.target;
  const { importer, specifier } = link;
  const id = idOf(link)!;
  try {
    const real =
      (link.kind === 'import' && loadedEsModule(id, importer.context)) || requireReal(id, importer.context);
    return (link.target = link.kind === 'import' ? asNativeImport(real.exports) : real.exports);
  } catch (cause) {
    if (!metEsModule(cause) && !hasCode(cause, 'UNSUPPORTED')) throw cause;
    const problem = `${quote(specifier)} is no longer mocked for ${importer.file}, but the real module was never loaded.`;
    throw failure(
      'REAL_NOT_LOADED',
      `${problem} Await unmock() or restore(), which load it.`,
      undefined,
      cause,
    );
  }
}
