// Node itself. With `liveseam/register` it can do everything. Without, it intercepts `require` alone, and
// the mock of an ES module works through lookups while the real one still loads.
import { type Inspector, remember } from '@liveseam/protocol';
import { failure } from '../errors';
import { exportNames } from '../export-names';
import { planCopies } from '../graph';
import { type Host, type Origin, tryResolve } from '../host';
import { requireLink, wrapRequire } from '../load';
import { type Context, createTestContext, entryFor, rootContext } from '../registry';
import { REGISTER } from '../set-up';
import type { AnyFunction } from '../values';
import { builtinId, existsSync, fileHost, idOfUrl, isAbsolute, urlOfId } from './files';
import {
  contextAt,
  fillStandIns,
  importBoxed,
  loader,
  ownsProcess,
  publish,
  requireBoxed,
  urlIn,
} from './node-import';
import {
  contextNeedingCopy,
  contextOfModule,
  convertsOnRequire,
  interceptRequire,
  Module,
  noteRunnersModules,
  requireCopy,
} from './node-require';
import { noteChange } from './node-routes';
import { contextInUrl, readStandInUrl, STAND_IN } from './routes';

export type Compiler = Inspector;

/** For what must be loaded only when it is used. */
export interface NodeParts {
  compiler(): Compiler;
  fn: Host['fn'];
}

const importIds = new WeakMap<Origin, Map<string, string>>();
const importIdsByPlace = new Map<string, Map<string, string>>();

/** A walk of the graph meets neighbours that import the same paths. They share answers until it ends. */
function importIdsOf(from: Origin): Map<string, string> {
  if (from.meta || from.require) return remember(importIds, from, () => new Map());
  if (importIdsByPlace.size === 0) void Promise.resolve().then(() => importIdsByPlace.clear());
  // Other loaders go by the importer's folder and extension.
  return remember(importIdsByPlace, from.file.replace(/(?<=[/\\])[^/\\.]*(?=[^/\\]*$)/, ''), () => new Map());
}

function resolveImport(specifier: string, from: Origin): string {
  const url = loader
    ? loader.resolve(specifier, urlOfId(from.file), from.meta?.resolve)
    : from.meta?.resolve?.(specifier);
  if (url === undefined) return resolveRequire(specifier, from);
  const id = url.startsWith(STAND_IN) ? readStandInUrl(url).id : idOfUrl(url);
  // import.meta.resolve gives a URL even for a file that is not there.
  if (id.startsWith('virtual:') || (isAbsolute(id) && !existsSync(id)))
    throw new Error(`Cannot find module '${specifier}'`);
  return id;
}

const resolveRequire = (specifier: string, from: Origin): string =>
  (from.require ?? Module.createRequire(from.file)).resolve(specifier);

const atExit: (() => void)[] = [];

/** Mocha sets the exit code itself, so it must hear of a failure through a hook of its own. */
function onFileEnd(callback: () => void): void {
  const { after, afterAll = after } = globalThis as { after?: AnyFunction; afterAll?: AnyFunction };
  if (typeof afterAll === 'function') return void afterAll(callback);
  if (atExit.push(callback) > 1) return;
  // A file that crashed never got to its imports.
  process.on(
    'uncaughtExceptionMonitor',
    () => void (process.listenerCount('uncaughtException') || atExit.splice(0)),
  );
  process.on('exit', () => {
    for (const each of atExit) {
      try {
        each();
      } catch (error) {
        process.stderr.write(`${(error as Error).stack}\n`);
        process.exitCode = 1;
      }
    }
  });
}

export function createNodeHost(parts: NodeParts): Host {
  let compiler: Compiler | undefined;
  const files = fileHost(() => (compiler ??= parts.compiler()));
  const intercept = (): void => interceptRequire(requireIn);
  const ownRequire = Module.createRequire(__filename);

  function requireIn(context: Context, id: string, shared: () => unknown): unknown {
    const owner = contextNeedingCopy(context, id);
    if (!owner) return shared();
    intercept();
    if (convertsOnRequire() || !isEsModule(id)) return requireCopy(owner, id);
    if (loader?.seesRequire) return requireBoxed(urlIn(context, id, true));
    const problem = `${id} is an ES module that leads to a mock, and a copy of it cannot be required here. Load it with import().`;
    throw Object.assign(new Error(problem), { code: 'ERR_REQUIRE_ESM' });
  }

  // Without our loader, whatever compiles the tests turns ES syntax into CommonJS.
  const isEsModule = (id: string): boolean =>
    loader ? (files.outlineOf(id, true) ?? files.exportsOf(id))?.format === 'module' : /\.m[jt]s$/.test(id);

  /** Written as an ES module, and compiled to CommonJS. */
  const isConverted = (id: string | undefined): boolean =>
    id !== undefined &&
    files.outlineOf(id, false)?.format === 'commonjs' &&
    files.exportsOf(id)?.format === 'module';

  return {
    ...files,
    fn: parts.fn,
    checksImportedNames: true,
    mayBeThenable: (id) => loader !== undefined && files.mayBeThenable(id),

    place({ meta, module, test = false }) {
      noteRunnersModules();
      if (!module) return { file: idOfUrl(meta!.url), context: contextAt(meta!.url, test) };
      const inherited = contextOfModule.get(module) ?? rootContext;
      const isShared = test && !inherited.fresh && !ownsProcess(module.filename);
      if (isShared) contextOfModule.set(module, createTestContext(module.filename));
      return { file: module.filename, context: contextOfModule.get(module) ?? rootContext };
    },

    resolve(specifier, from, kind) {
      const builtin = builtinId(specifier);
      if (builtin || kind === 'require') return builtin ?? resolveRequire(specifier, from);
      return remember(importIdsOf(from), specifier, () => resolveImport(specifier, from));
    },

    urlOf(specifier, from) {
      return isAbsolute(specifier) ? urlOfId(specifier) : from.meta?.resolve?.(specifier);
    },

    checkVirtual({ kind }) {
      if (kind === 'import' && !loader)
        throw failure(
          'UNSUPPORTED',
          `An ES module can import a virtual mock only through Node's module hooks. ${REGISTER}`,
        );
    },

    refresh(id) {
      intercept();
      noteChange(id);
      publish(rootContext);
      fillStandIns();
    },

    beforeImport(from, specifier) {
      const { context, require } = from;
      if (loader && require && isConverted(tryResolve(specifier, from, 'require'))) {
        // As its static imports do, so that both give one namespace and the same default export.
        return Promise.resolve().then(() => ({
          exports: requireLink(from, wrapRequire(from, require), specifier).namespace,
        }));
      }
      const id = context === rootContext || !loader ? undefined : tryResolve(specifier, from, 'import');
      const isMocked =
        id !== undefined && (entryFor(id, context, from.file)?.recipe.kind ?? 'real') !== 'real';
      if (id !== undefined && !isMocked) planCopies(context, id);
      publish(context, from.info.test ? from.meta?.url : undefined);
      // The hooks cannot tell the context of a CommonJS module from its URL.
      return id !== undefined && !from.meta ? importBoxed(urlIn(context, id, !isMocked)) : undefined;
    },

    async importIn(context, id, real) {
      const url = loader && urlIn(context, id, real);
      // A copy's URL is never routed again, so it needs a box only to hide an export named `then`.
      const isPlainCopy =
        url &&
        contextInUrl(url) !== undefined &&
        !id.endsWith('.json') &&
        !exportNames(id)?.names.includes('then');
      if (url) return isPlainCopy ? { exports: await import(url) } : importBoxed(url);
      return {
        exports: await (id.endsWith('.json')
          ? import(urlOfId(id), { with: { type: 'json' } })
          : import(urlOfId(id))),
      };
    },
    requireIn,
    requireReal: (id) => ownRequire(id),
    kindFor(id, { kind }) {
      if (kind === 'require' && convertsOnRequire()) return 'require';
      return (loader || kind === 'require') && !isEsModule(id) ? 'require' : 'import';
    },

    checkFresh(kind) {
      if (kind === 'import' && !loader)
        throw failure(
          'UNSUPPORTED',
          `importWith() needs Node's module hooks to copy an ES module. ${REGISTER}`,
        );
    },
    onFileEnd,
  };
}
