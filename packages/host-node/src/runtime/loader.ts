// Loads stand-ins, copies and real modules through Node's two loaders.
import {
  cannotRequireCopy,
  contextNeedingCopy,
  interceptRequire,
  requireCopy,
  requireShared,
} from '@liveseam/commonjs';
import { hasHookFor, requireSource } from '@liveseam/commonjs/internals';
import { pathOf, urlOfId } from '@liveseam/node-system';
import { isFileId } from '@liveseam/protocol';
import {
  type Caller,
  type Context,
  entryFor,
  exportNames,
  host,
  type Loaded,
  type Loader,
  mockFor,
  ownerOf,
  planCopies,
  requireAsNamespace,
  rootContext,
  tryResolve,
} from '@liveseam/runtime';
import { boxSpecifier, contextInUrl, copyUrl } from '../routes';
import { checkHasHooks, connectedHooks } from './connection';
import { noteRouteChanged, publishRoutes, standInUrlOf } from './publish-routes';
import { placeFile } from './test-files';

let lastBox = 0;

/** Whether a require hook such as tsx's turns each ES module that is required into CommonJS. */
const convertsOnRequire = (): boolean => hasHookFor('.tsx');

const isJson = (id: string): boolean => pathOf(id).endsWith('.json');

function isEsModule(id: string): boolean {
  // Without our hooks, whatever compiles the tests turns ES syntax into CommonJS.
  if (!connectedHooks()) return /\.m[jt]s$/.test(pathOf(id));
  const { inspector } = host();
  return (inspector.outlineOf(id, true) ?? inspector.exportsOf(id))?.format === 'module';
}

/** Written as an ES module, and compiled to CommonJS. */
function isConverted(id: string | undefined): boolean {
  const { inspector } = host();
  return (
    id !== undefined &&
    inspector.outlineOf(id, false)?.format === 'commonjs' &&
    inspector.exportsOf(id)?.format === 'module'
  );
}

/** The URL of what the context gets for this id. The hooks are told all that they need to load it. */
function urlIn(context: Context, id: string, real: boolean): string {
  const mock = real ? undefined : mockFor(id, context);
  if (!mock) planCopies(context, id);
  publishRoutes(context);
  if (mock) return standInUrlOf(mock, id);
  const owner = ownerOf(context, id);
  return owner === rootContext || !isFileId(id) ? urlOfId(id) : copyUrl(urlOfId(id), owner.serial);
}

/** A box is a module whose one export, `exports`, is the namespace at a URL. The hooks leave its import unrouted. */
const importBoxed = (url: string): Promise<Loaded> => import(boxSpecifier(url)) as Promise<Loaded>;

function requireBoxed(url: string): unknown {
  const source = `export { exports } from ${JSON.stringify(boxSpecifier(url))};`;
  return (requireSource(source, `${__filename}.${++lastBox}.mjs`) as Loaded).exports;
}

function requireIn(context: Context, id: string, shared: () => unknown): unknown {
  const owner = contextNeedingCopy(context, id);
  if (!owner) return shared();
  interceptRequire();
  if (convertsOnRequire() || !isEsModule(id)) return requireCopy(owner, id);
  if (connectedHooks()?.seesRequire) return requireBoxed(urlIn(context, id, true));
  throw cannotRequireCopy(id);
}

async function importIn(context: Context, id: string, real: boolean): Promise<Loaded> {
  if (!connectedHooks()) {
    const url = urlOfId(id);
    return { exports: await (isJson(id) ? import(url, { with: { type: 'json' } }) : import(url)) };
  }
  const url = urlIn(context, id, real);
  // A copy's URL is never routed again, so it needs a box only to hide an export named `then`.
  const isPlainCopy =
    contextInUrl(url) !== undefined && !isJson(id) && !exportNames(id)?.names.includes('then');
  return isPlainCopy ? { exports: await import(url) } : importBoxed(url);
}

function beforeImport(from: Caller, specifier: string): Promise<Loaded> | undefined {
  if (!connectedHooks()) return undefined;
  const { context, require } = from;
  if (require && isConverted(tryResolve(specifier, from, 'require'))) {
    // As its static imports do, so that both give one namespace and the same default export.
    return Promise.resolve().then(() => ({ exports: requireAsNamespace(from, require, specifier) }));
  }
  const id = context === rootContext ? undefined : tryResolve(specifier, from, 'import');
  const isMocked = id !== undefined && (entryFor(id, context, from.file)?.recipe.kind ?? 'real') !== 'real';
  if (id !== undefined && !isMocked) planCopies(context, id);
  publishRoutes(context, from.isTestFile() && context !== rootContext ? from.meta?.url : undefined);
  // The hooks cannot tell the context of a CommonJS module from its URL.
  return id !== undefined && !from.meta ? importBoxed(urlIn(context, id, !isMocked)) : undefined;
}

export const loader: Loader = {
  checksImportedNames: true,
  heedsEsModuleFlag: false,
  place: placeFile,
  importIn,
  requireIn,
  requireReal: requireShared,
  beforeImport,
  duringImport() {},

  refresh(id) {
    interceptRequire();
    noteRouteChanged(id);
    publishRoutes(rootContext);
  },

  kindFor(id, { kind }) {
    if (kind === 'require' && convertsOnRequire()) return 'require';
    return (connectedHooks() || kind === 'require') && !isEsModule(id) ? 'require' : 'import';
  },

  checkFresh(kind) {
    if (kind === 'import') checkHasHooks("importWith() needs Node's module hooks to copy an ES module.");
  },
};
