// `importActual` and `requireActual`, which load the real module whatever is mocked.
import { metEsModule, quote } from '@liveseam/protocol';
import type { Context } from '../host/context';
import { host } from '../host/current';
import type { Loaded } from '../host/roles';
import { createNamespace } from '../lookups/namespace';
import { importReal, noteImportOfReal } from '../mocks/produce';
import { realAtOnce, requireReal } from '../mocks/real';
import { realLink } from '../modules/links';
import type { Importer } from '../modules/records';
import { holderOf } from '../modules/shape';
import { callSite, failure } from '../support/errors';
import { beforeLoadingReal, resolvePath } from './paths';

/** `instead` is the function to suggest if the module can only be imported. */
export function requireOrExplain(id: string, context: Context, path: unknown, instead: string): unknown {
  const site = callSite();
  try {
    return requireReal(id, context).exports;
  } catch (cause) {
    if (!metEsModule(cause)) throw cause;
    const problem = `${quote(path)} is, or loads, an ES module that this host cannot require.`;
    throw failure('CANNOT_REQUIRE', `${problem} Use await ${instead}(${quote(path)}).`, site, cause);
  }
}

export function loadRealFor(importer: Importer, id: string, context: Context): Loaded | Promise<Loaded> {
  return host().loader.kindFor(id, importer) === 'require'
    ? requireReal(id, context)
    : importReal(id, context, importer);
}

const alreadyImported = (importer: Importer, id: string): Loaded | undefined =>
  importer.kind === 'import' ? realAtOnce(id, importer.context, 'import') : undefined;

export async function importActual(importer: Importer, path: unknown): Promise<object> {
  const [id] = resolvePath(importer, path);
  beforeLoadingReal(id, path, importer);
  noteImportOfReal();
  const { exports } = alreadyImported(importer, id) ?? (await loadRealFor(importer, id, importer.context));
  return createNamespace(realLink(importer, exports, id));
}

export function requireActual(importer: Importer, path: unknown): unknown {
  const ids = resolvePath(importer, path);
  // In an ES module, the second id is a package's entry for require.
  const id = importer.kind === 'import' ? ids.at(-1)! : ids[0];
  beforeLoadingReal(id, path, importer);
  const loaded = alreadyImported(importer, id);
  return loaded ? holderOf(loaded.exports) : requireOrExplain(id, importer.context, path, 'importActual');
}
