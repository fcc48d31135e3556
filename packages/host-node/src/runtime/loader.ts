// Loads stand-ins, copies and real modules through Node's two loaders.
import {
  cannotRequireCopy,
  formatOf,
  interceptRequire,
  requireCopy,
  requireShared,
  requiringCopies,
} from '@liveseam/commonjs';
import { hasHookFor, requireSource } from '@liveseam/commonjs/internals';
import { importModule, pathOf } from '@liveseam/node-system';
import { boxSpecifier, importRouted, publishRoutes, routeImport, urlIn } from '@liveseam/routing';
import {
  type Caller,
  type Context,
  host,
  importStandIn,
  mockFor,
  type Loaded,
  type Loader,
  requireAsNamespace,
  tryResolve,
} from '@liveseam/runtime';
import { checkHasHooks, connectedHooks } from './connection';
import { placeFile } from './test-files';

let lastBox = 0;

/** Whether a require hook such as tsx's turns each ES module that is required into CommonJS. */
const convertsOnRequire = (): boolean => hasHookFor('.tsx');

function isEsModule(id: string): boolean {
  // Without our hooks, whatever compiles the tests turns ES syntax into CommonJS.
  if (!connectedHooks()) return /\.m[jt]s$/.test(pathOf(id));
  return formatOf(id) === 'module';
}

/** Whether the file is written as an ES module, and compiled to CommonJS. */
function isConverted(id: string | undefined): boolean {
  const { inspector } = host();
  return (
    id !== undefined &&
    inspector.outlineOf(id, false)?.format === 'commonjs' &&
    inspector.exportsOf(id)?.format === 'module'
  );
}

/** `require` takes no URL, so this requires a small generated module that imports the copy of an ES module. */
function requireBoxed(url: string): unknown {
  const source = `export { exports } from ${JSON.stringify(boxSpecifier(url))};`;
  return (requireSource(source, `${__filename}.${++lastBox}.mjs`) as Loaded).exports;
}

function loadCopy(owner: Context, id: string): unknown {
  if (convertsOnRequire() || !isEsModule(id)) return requireCopy(owner, id);
  if (connectedHooks()?.seesRequire) return requireBoxed(urlIn(owner, id, null));
  throw cannotRequireCopy(id);
}

async function importIn(context: Context, id: string, real: boolean): Promise<Loaded> {
  return connectedHooks() ? importRouted(context, id, real) : importModule(id);
}

/**
 * If a mock's factory has thrown, Deno's `import()` would replace that error with one of its own, which lacks the code
 * and the cause. So this rejects with the factory's error directly.
 */
function failureUnderDeno(from: Caller, specifier: string): Promise<Loaded> | undefined {
  const id = process.versions.deno ? tryResolve(specifier, from, 'import') : undefined;
  const mock = id === undefined ? undefined : mockFor(id, from.context, from.file);
  if (!mock?.error) return undefined;
  return Promise.resolve().then(() => ({ exports: importStandIn(mock, id!) }));
}

function beforeImport(from: Caller, specifier: string): Promise<Loaded> | undefined {
  if (!connectedHooks()) return undefined;
  const { require } = from;
  if (require && isConverted(tryResolve(specifier, from, 'require'))) {
    // The importer's static imports have become `require` calls. Do the same here, so that both kinds of import give
    // one namespace and the same default export.
    return Promise.resolve().then(() => ({ exports: requireAsNamespace(from, require, specifier) }));
  }
  return failureUnderDeno(from, specifier) ?? routeImport(from, specifier);
}

export const loader: Loader = {
  place: placeFile,
  importIn,
  requireIn: requiringCopies(loadCopy),
  requireReal: requireShared,
  beforeImport,

  refresh() {
    interceptRequire();
    publishRoutes();
  },

  kindFor(id, { kind }) {
    if (kind === 'require' && convertsOnRequire()) return 'require';
    return (connectedHooks() || kind === 'require') && !isEsModule(id) ? 'require' : 'import';
  },

  checkFresh(kind) {
    if (kind === 'import') checkHasHooks("importWith() needs Node's module hooks to copy an ES module.");
  },
};
