// Loads real modules, whatever is mocked.
import { hasCode, type LoadKind, metEsModule, quote } from '@liveseam/protocol';
import type { Context } from '../host/context';
import { host } from '../host/current';
import type { Loaded, Origin } from '../host/roles';
import { pairByUrl } from '../modules/enter';
import { importerBehind } from '../modules/importers';
import { isSettled, noteLoaded, ownerOf } from '../modules/instances';
import { idOf, loadedEsModule, ownNamespace } from '../modules/links';
import { type Link, unknownImporter } from '../modules/records';
import { asNativeImport, isNamespace, noteIfBuiltin, noteNamespace } from '../modules/shape';
import { failure } from '../support/errors';
import { whileBypassingOtherEntry } from './registry';

export function requireReal(id: string, context: Context): Loaded {
  const { loader, system } = host();
  noteIfBuiltin(id);
  // The exports are wrapped in an object, since they may be a promise, which must not be awaited.
  const { exports } = whileBypassingOtherEntry(id, () => ({
    exports: loader.requireIn(context, id, () => loader.requireReal(id)),
  }));
  return { exports: system.isNamespace(exports) ? ownNamespace(exports, id, context) : exports };
}

/** The real module if it can be had without waiting: if it is CommonJS, or an ES module that has loaded. */
export function realAtOnce(id: string, context: Context, kind: LoadKind): Loaded | undefined {
  if (kind === 'require') return requireReal(id, context);
  const { inspector, loader } = host();
  if (!inspector.answersAtOnce && loader.kindFor(id, unknownImporter()) === 'import') {
    const loaded = context.fresh ? undefined : loadedEsModule(id, context);
    // An earlier test file may have loaded it, and only its outline can tell whether this file needs a copy.
    return isSettled(context, id) || !importerBehind(loaded?.exports) ? loaded : undefined;
  }
  host().copies.plan(context, id);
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

/** Unlike `importReal`, this does not first produce the mocks that the module imports. */
export async function importRealNow(id: string, context: Context, from: Origin): Promise<Loaded> {
  const loaded = await whileBypassingOtherEntry(id, () => host().loader.importIn(context, id, true));
  return noteImported(id, context, from, loaded);
}

/** The real module, for an importer that was given a stand-in of a mock which has since been restored. */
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
