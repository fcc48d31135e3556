// Node's resolve and load hooks, written once. Each yields what it waits for: `runSync` hands the value
// straight back for module.registerHooks, and `runAsync` awaits it on Node 20's hooks thread.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { commonJsSource, type Format, SELF_SPECIFIER, standInSource } from '@liveseam/protocol';
import type { Compiled } from '@liveseam/compiler';
import { idOfUrl } from '../../runtime/src/hosts/files';
import { BOX, BOX_SPECIFIER, contextInUrl, STAND_IN } from '../../runtime/src/hosts/routes';
import { commonJsNames, compileFile, compiler, ownUrl, readSource } from './compile-file';
import type { Router } from './router';
import { SharedResolutions } from './shared-resolutions';
import { compileForStripping } from './type-stripping';

type Steps<Result> = Generator<unknown, Result, unknown>;
type Next<Context> = (target: string, context?: Partial<Context>) => unknown;

export interface HookState {
  router: Router;
  /** Calls the runtime, on the main thread. */
  openTestFile(url: string): unknown;
  /** The file on whose behalf the runtime is resolving a path. */
  resolvingFor?: string;
  entryUrl?: string;
}

export function runSync<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}

export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}

function boxSource(url: string): string {
  return `export * as exports from ${JSON.stringify(url)}${/\.json([?#]|$)/.test(url) ? ' with { type: "json" }' : ''};`;
}

const answer = (url: string): ResolveFnOutput => ({ url, format: 'module', shortCircuit: true });
const generated = (source: string): LoadFnOutput => ({ source, format: 'module', shortCircuit: true });

/** The CommonJS loader has hooks of its own, the same on every Node version. */
const isRequire = ({ conditions }: { conditions?: Iterable<string> }): boolean =>
  Array.isArray(conditions) ? conditions.includes('require') : new Set(conditions).has('require');

// A hooks thread has no runtime until another loader's file, which we compile too, imports one.
const ENTRY_TYPE = 'registerHooks' in process.getBuiltinModule('node:module') ? 'registered.mjs' : 'mjs';
const ENTRIES = new Map([
  ['liveseam', ownUrl(`index.${ENTRY_TYPE}`)],
  ['liveseam/runtime', ownUrl(`liveseam-runtime.${ENTRY_TYPE}`)],
]);
const decoder = new TextDecoder();
const resolutions = new SharedResolutions();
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

export function* resolve(
  state: HookState,
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext>,
): Steps<ResolveFnOutput> {
  const { parentURL } = context;
  if (isRequire(context)) return (yield next(specifier, context)) as ResolveFnOutput;
  if (!parentURL) {
    const entry = (yield next(specifier, context)) as ResolveFnOutput;
    state.entryUrl = entry.url;
    return entry;
  }
  if (parentURL === REGISTER_URL)
    return yield* resolveReal(specifier, { ...context, parentURL: state.resolvingFor }, next);
  if (specifier === SELF_SPECIFIER) return { url: parentURL, shortCircuit: true };
  if (specifier.startsWith(BOX_SPECIFIER)) return answer(specifier.replace(BOX_SPECIFIER, BOX));
  const ours = specifier.startsWith('liveseam:') ? specifier : ENTRIES.get(specifier);
  if (ours) return answer(ours);

  try {
    const key = resolutions.keyFor(specifier, parentURL);
    const real = resolutions.get(key) ?? resolutions.keep(key, yield* resolveReal(specifier, context, next));
    const url = state.router.route(real.url, parentURL);
    return url.startsWith(STAND_IN) ? answer(url) : { ...real, url, shortCircuit: true };
  } catch (error) {
    const standIn = state.router.routeVirtual(specifier, parentURL);
    if (standIn) return answer(standIn);
    throw error;
  }
}

function* loadSource(
  url: string,
  context: LoadHookContext,
  next: Next<LoadHookContext>,
): Steps<Partial<LoadFnOutput>> {
  try {
    const loaded = (yield next(url, context)) as LoadFnOutput;
    // Some loaders call every extension that they do not know CommonJS.
    const isGuess =
      loaded.format === 'commonjs' &&
      !loaded.source &&
      compiler.needsCompiling(url) &&
      compiler.formatOf(idOfUrl(url)) === 'module';
    return isGuess ? { source: readSource(idOfUrl(url)) } : loaded;
  } catch (error) {
    // Node does not know the extension, or cannot strip these types.
    if (!compiler.needsCompiling(url) || compiler.skipReason(idOfUrl(url))) throw error;
    return { source: readSource(idOfUrl(url)) };
  }
}

function compileLoaded(
  file: string,
  loaded: Partial<LoadFnOutput>,
  format: Format | undefined,
): Compiled | undefined {
  const source =
    typeof loaded.source === 'string' ? loaded.source : decoder.decode(loaded.source as Uint8Array);
  return loaded.format?.endsWith('typescript')
    ? compileForStripping({ file, source, format })
    : compileFile({ file, source, format: format ?? compiler.formatOf(file), claimed: format !== undefined });
}

/** Node finds the names of CommonJS in the file as it was written, and finds none in ES syntax. */
function needsWrapper(state: HookState, url: string, file: string): boolean {
  if (contextInUrl(url) !== undefined) return true;
  // The entry point must stay `require.main`.
  return (
    url !== state.entryUrl && !compiler.skipReason(file) && compiler.exportsOf(file)?.format === 'module'
  );
}

export function* load(
  state: HookState,
  url: string,
  context: LoadHookContext,
  next: Next<LoadHookContext>,
): Steps<LoadFnOutput> {
  if (url.startsWith(STAND_IN)) return generated(standInSource(url, state.router.namesOf(url)));
  if (url.startsWith(BOX))
    return generated(boxSource(decodeURIComponent(url.slice(BOX.length).replace(/\?.*/, ''))));
  if (!url.startsWith('file:') || isRequire(context)) return (yield next(url, context)) as LoadFnOutput;

  const file = idOfUrl(url);
  const loaded = yield* loadSource(url, context, next);
  const format = /^(module|commonjs)/.exec(loaded.format ?? '')?.[0] as Format | undefined;
  if (loaded.format && !format) return loaded as LoadFnOutput;

  const compiled = format === 'commonjs' ? undefined : compileLoaded(file, loaded, format);
  // Other CommonJS is compiled when the CommonJS loader runs it.
  if (format === 'commonjs' ? needsWrapper(state, url, file) : compiled?.outline?.format === 'commonjs') {
    return generated(commonJsSource(url, commonJsNames(file)));
  }
  // Node 22 would strip the types itself, and run the file past the CommonJS loader.
  if (loaded.format === 'commonjs-typescript' && !compiler.skipReason(file))
    return { format: 'commonjs', source: null as never, shortCircuit: true };
  if (!compiled) return loaded as LoadFnOutput;
  if (compiled.outline) resolutions.expect(url, compiled.outline);
  // A test file with hoisted mocks loads its imports itself, and tells the runtime of each.
  if (compiled.outline?.test && compiled.outline.hoisted.length === 0) yield state.openTestFile(url);
  return { ...loaded, format: loaded.format ?? 'module', source: compiled.code, shortCircuit: true };
}
