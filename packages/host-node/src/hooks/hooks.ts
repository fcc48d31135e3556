// Node's resolve and load hooks. They run on the main thread, or on Node's hooks thread: see hook-style.ts.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { commonJsNames, idOfUrl, pathOf } from '@liveseam/node-system';
import { commonJsSource, type Outline, SELF_SPECIFIER } from '@liveseam/protocol';
import {
  BOX,
  BOX_SPECIFIER,
  boxSource,
  contextInUrl,
  Router,
  type RouteUpdate,
  STAND_IN,
} from '@liveseam/routing/hooks';
import type { Ask } from '../messages';
import { compiler, formatIn, ownUrl, resolveAnySpelling } from './compile-file';
import { CopiedModules } from './copied-modules';
import { paddingForCopies } from './coverage-check';
import { Entries } from './entries';
import { awaitsCompiler, compileLoaded, loadSource, textOf } from './load-source';
import { withMapIfNeeded } from './maps-on-demand';
import { SharedResolutions } from './shared-resolutions';
import type { Next, Steps } from './steps';

const answer = (url: string): ResolveFnOutput => ({ url, format: 'module', shortCircuit: true });
export const generated = (source: string): LoadFnOutput => ({ source, format: 'module', shortCircuit: true });

/** Given no source, Node hands the file to its CommonJS loader, where commonjs-hooks.ts compiles it. */
const THROUGH_REQUIRE: LoadFnOutput = { format: 'commonjs', source: null as never, shortCircuit: true };

/** These hooks leave `require` alone. The CommonJS loader is wrapped instead, which works on every version of Node. */
export const isRequire = ({ conditions }: { conditions?: Iterable<string> }): boolean =>
  Array.isArray(conditions) ? conditions.includes('require') : new Set(conditions).has('require');

const ENTRIES = new Map([
  ['liveseam', ownUrl('index.registered.mjs')],
  ['liveseam/runtime', ownUrl('liveseam-runtime.registered.mjs')],
]);
const REGISTER_URL = ownUrl('register.mjs');

/** Where an import leads if nothing is mocked. */
export const resolveReal = (
  path: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext>,
): Steps<ResolveFnOutput> =>
  resolveAnySpelling(path, context.parentURL, (spelling) => next(spelling, context));

/**
 * A loader that is registered after ours sees each import first. On Node 20, that of `mock.module` turns a name which
 * it cannot resolve, such as `liveseam/self`, into a URL beside the importer. This gives the name back.
 */
function asWritten(specifier: string, parentUrl: string): string {
  const name = specifier.startsWith('file:') && /\/(liveseam\/(self|box\/[^/]*))$/.exec(specifier)?.[1];
  return name && URL.parse(name, parentUrl)?.href === specifier ? name : specifier;
}

/**
 * Below one of its own copies, esmock makes the URL of each import longer. A module that imported itself would get a
 * new URL each time, and load without end. So there it does without its own namespace.
 */
const withoutEndlessSelf = (code: string, url: string): string =>
  url.includes('?esmk') ? code.replace(/import \* as ([\w$]+) from "liveseam\/self"/, 'var $1') : code;

export class ModuleHooks {
  private readonly router = new Router();
  private readonly resolutions = new SharedResolutions();
  private readonly copiedModules = new CopiedModules();
  private readonly entries = new Entries((url) => this.router.isUsers(url));
  private actingFor: string | undefined;
  private entryUrl: string | undefined;

  constructor(private readonly ask: Ask) {}

  updateRoutes(routes: RouteUpdate): void {
    this.router.update(routes);
  }

  /**
   * The runtime resolves the imports of a file that has not run through the `import.meta.resolve` of register.mjs,
   * which takes no importer. Nor can the importer be added to the path, since other loaders must see that as it is
   * written. So the runtime names the importer here, just before it resolves.
   */
  actFor(parentUrl: string): void {
    this.actingFor = parentUrl;
  }

  /** The process was started with the file at this URL. */
  noteScript(url: string): void {
    this.entryUrl = url;
    this.entries.noteImport(url, undefined);
  }

  *resolve(
    specifier: string,
    context: ResolveHookContext,
    next: Next<ResolveHookContext>,
  ): Steps<ResolveFnOutput> {
    const { parentURL } = context;
    if (isRequire(context)) return (yield next(specifier, context)) as ResolveFnOutput;
    if (!parentURL) {
      const entry = (yield next(specifier, context)) as ResolveFnOutput;
      this.noteScript(entry.url);
      return entry;
    }
    if (parentURL === REGISTER_URL)
      return yield* resolveReal(specifier, { ...context, parentURL: this.actingFor }, next);
    specifier = asWritten(specifier, parentURL);
    if (specifier === SELF_SPECIFIER) return { url: parentURL, shortCircuit: true };
    if (specifier.startsWith(BOX_SPECIFIER)) return answer(specifier.replace(BOX_SPECIFIER, BOX));
    const ours = specifier.startsWith('liveseam:') ? specifier : ENTRIES.get(specifier);
    if (ours) return answer(ours);

    const { resolutions, router } = this;
    try {
      const importer = resolutions.importerOf(specifier, parentURL);
      const real =
        resolutions.get(specifier, importer) ??
        resolutions.keep(specifier, importer, yield* resolveReal(specifier, context, next));
      const url = router.route(real.url, parentURL);
      this.entries.noteImport(url, parentURL);
      return url.startsWith(STAND_IN) ? answer(url) : { ...real, url, shortCircuit: true };
    } catch (error) {
      const standIn = router.routeVirtual(specifier, parentURL);
      if (standIn) return answer(standIn);
      throw error;
    }
  }

  /**
   * Whether an imported CommonJS file must be served through a generated ES module. A copy must, since Node would give
   * the shared instance. So must a file in ES syntax that a hook converts, since Node's lexer finds no exports in that.
   */
  private needsWrapper(url: string, file: string): boolean {
    if (contextInUrl(url) !== undefined) return true;
    // The entry point must stay `require.main`.
    return (
      url !== this.entryUrl && !compiler.skipReason(file) && compiler.exportsOf(file)?.format === 'module'
    );
  }

  /**
   * Tells the runtime of a file that may be a test file, and returns whether its imports must load one by one.
   * CommonJS has no outline here, since it is compiled later.
   */
  private *openEntry(url: string, file: string, outline: Outline | undefined): Steps<boolean> {
    const names = (): string[] => compiler.exportsOf(file)?.names ?? [];
    const entry = this.entries.open(url, {
      exportsAnything: () => outline?.exportsAnything ?? names().length > 0,
      exportsHooks: () => names().some((name) => /^(initialize|resolve|load)$/.test(name)),
    });
    return entry !== undefined && (yield this.ask('openEntry', url, entry.importerUrl)) === true;
  }

  *load(url: string, context: LoadHookContext, next: Next<LoadHookContext>): Steps<LoadFnOutput> {
    if (url.startsWith(STAND_IN)) return generated(this.router.standInSource(url));
    if (url.startsWith(BOX)) return generated(boxSource(url));
    if (!url.startsWith('file:') || isRequire(context)) return (yield next(url, context)) as LoadFnOutput;

    const id = idOfUrl(url);
    const file = pathOf(id);
    const copied = this.router.isTestFilesCopy(url) ? this.copiedModules.find(url, file) : undefined;
    const found = copied?.loaded ?? (yield* loadSource(url, file, context, next));
    const isLeftToHook = awaitsCompiler(file, found) && (yield this.ask('hasRequireHook', url));
    const loaded = isLeftToHook ? THROUGH_REQUIRE : found;
    const format = formatIn(loaded.format);
    if (loaded.format && !format) return loaded as LoadFnOutput;

    // CommonJS is compiled when the CommonJS loader runs it.
    let compiled = format === 'commonjs' ? undefined : compileLoaded(file, loaded);
    const isOurs = compiled?.outline !== undefined || format === 'commonjs';
    const importsHelper = isOurs && (yield* this.openEntry(url, file, compiled?.outline));
    if (importsHelper && compiled) compiled = compileLoaded(file, loaded, true);
    if (format === 'commonjs' ? this.needsWrapper(url, file) : compiled?.outline?.format === 'commonjs')
      return generated(commonJsSource(url, commonJsNames(id, compiler)));
    // Node 22 would strip the types itself, and run the file without the CommonJS loader, so it would not be compiled.
    if (loaded.format === 'commonjs-typescript' && !compiler.skipReason(file)) return THROUGH_REQUIRE;
    if (!compiled) return loaded as LoadFnOutput;
    if (compiled.outline) this.resolutions.expect(url, compiled.outline, copied?.resolutions);
    // Only these two fields are kept for the next copy. Node's whole answer also names this copy's URL.
    if (copied) copied.loaded ??= { format: loaded.format, source: textOf(loaded) };
    const code = copied
      ? withMapIfNeeded(url, compiled.code, textOf(loaded), compiled.outline)
      : compiled.code;
    const source =
      withoutEndlessSelf(code, url) + (loaded.format === 'module-typescript' ? paddingForCopies(url) : '');
    return { ...loaded, format: loaded.format ?? 'module', source, shortCircuit: true };
  }
}
