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
  type Routes,
  STAND_IN,
} from '@liveseam/routing/hooks';
import type { Ask } from '../messages';
import { compiler, formatIn, ownUrl } from './compile-file';
import { CopiedModules } from './copied-modules';
import { paddingForCopies } from './coverage-check';
import { Entries } from './entries';
import { asWritten, withoutEndlessSelf } from './later-loaders';
import { awaitsCompiler, compileLoaded, loadSource, textOf } from './load-source';
import { SharedResolutions } from './shared-resolutions';
import type { Next, Steps } from './steps';

const answer = (url: string): ResolveFnOutput => ({ url, format: 'module', shortCircuit: true });
const generated = (source: string): LoadFnOutput => ({ source, format: 'module', shortCircuit: true });

const THROUGH_REQUIRE: LoadFnOutput = { format: 'commonjs', source: null as never, shortCircuit: true };

/** The CommonJS loader has hooks of its own, the same on every Node version. */
export const isRequire = ({ conditions }: { conditions?: Iterable<string> }): boolean =>
  Array.isArray(conditions) ? conditions.includes('require') : new Set(conditions).has('require');

const ENTRIES = new Map([
  ['liveseam', ownUrl('index.registered.mjs')],
  ['liveseam/runtime', ownUrl('liveseam-runtime.registered.mjs')],
]);
const REGISTER_URL = ownUrl('register.mjs');

export function* resolveReal(
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext>,
): Steps<ResolveFnOutput> {
  try {
    return (yield next(specifier, context)) as ResolveFnOutput;
  } catch (error) {
    for (const spelling of compiler.otherSpellings(specifier, context.parentURL ?? '')) {
      try {
        return (yield next(spelling, context)) as ResolveFnOutput;
      } catch {
        // The error for the user's own spelling is the one to show.
      }
    }
    throw error;
  }
}

export class ModuleHooks {
  private readonly router = new Router();
  private readonly resolutions = new SharedResolutions();
  private readonly copiedModules = new CopiedModules();
  private readonly entries = new Entries((url) => this.router.isUsers(url));
  private actingFor: string | undefined;
  private entryUrl: string | undefined;

  constructor(private readonly ask: Ask) {}

  updateRoutes(routes: Routes): void {
    this.router.update(routes);
  }

  /**
   * The runtime resolves the imports of files that have not run, through the `import.meta.resolve` of register.mjs.
   * Node lets that name no parent, and the loaders before ours must see the path as it is written. So this names it.
   */
  actFor(parentUrl: string): void {
    this.actingFor = parentUrl;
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
      this.entryUrl = entry.url;
      this.entries.noteImport(entry.url, undefined);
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

  /** Node finds the names of CommonJS in the file as it was written, and finds none in ES syntax. */
  private needsWrapper(url: string, file: string): boolean {
    if (contextInUrl(url) !== undefined) return true;
    // The entry point must stay `require.main`.
    return (
      url !== this.entryUrl && !compiler.skipReason(file) && compiler.exportsOf(file)?.format === 'module'
    );
  }

  /** CommonJS has no outline yet. */
  private *openEntry(url: string, file: string, outline: Outline | undefined): Steps<void> {
    const names = (): string[] => compiler.exportsOf(file)?.names ?? [];
    const entry = this.entries.open(url, {
      exportsAnything: () => outline?.exportsAnything ?? names().length > 0,
      exportsHooks: () => names().some((name) => /^(initialize|resolve|load)$/.test(name)),
    });
    if (entry) yield this.ask('openEntry', url, entry.importerUrl);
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
    const compiled = format === 'commonjs' ? undefined : compileLoaded(file, loaded);
    if (compiled?.outline || format === 'commonjs') yield* this.openEntry(url, file, compiled?.outline);
    if (format === 'commonjs' ? this.needsWrapper(url, file) : compiled?.outline?.format === 'commonjs')
      return generated(commonJsSource(url, commonJsNames(id, compiler)));
    // Node 22 would strip the types itself, and run the file past the CommonJS loader.
    if (loaded.format === 'commonjs-typescript' && !compiler.skipReason(file)) return THROUGH_REQUIRE;
    if (!compiled) return loaded as LoadFnOutput;
    if (compiled.outline) this.resolutions.expect(url, compiled.outline, copied?.resolutions);
    // Node's own answer names the URL that it was for.
    if (copied) copied.loaded ??= { format: loaded.format, source: textOf(loaded) };
    const source =
      withoutEndlessSelf(compiled.code, url) +
      (loaded.format === 'module-typescript' ? paddingForCopies(url) : '');
    return { ...loaded, format: loaded.format ?? 'module', source, shortCircuit: true };
  }
}
