// Deno has `module.registerHooks`, so it runs the same hooks as Node. This file makes up for the ways in which Deno
// resolves and loads differently.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { compileRequires, fillFromEsModule } from '@liveseam/commonjs/internals';
import { commonJsNames, exists, idOfFile, idOfUrl, pathOf, urlOfId } from '@liveseam/node-system';
import { attempt, codedError, commonJsSource } from '@liveseam/protocol';
import { contextInUrl, keyInStandInUrl, STAND_IN } from '@liveseam/routing/hooks';
import type { Hooks, RuntimeServices } from '../messages';
import { compileFile, compiler, formatIn } from './compile-file';
import { generated, isRequire, ModuleHooks } from './hooks';
import { type Next, runSync } from './steps';

const { createRequire, registerHooks } = process.getBuiltinModule('node:module');

/** Deno calls no load hook for an import of a CommonJS file. So a copy of one gets a URL with this prefix instead. */
const COMMONJS_COPY = 'liveseam:commonjs/';
const SOURCE_FILE = /^file:[^?#]*\.([cm]?[jt]s|[jt]sx)([?#]|$)/;

function isCommonJsCopy(url: string): boolean {
  if (!url.startsWith('file:') || contextInUrl(url) === undefined) return false;
  const file = pathOf(idOfUrl(url));
  if (file.endsWith('.json') || compiler.formatOf(file) === 'module') return false;
  return compiler.exportsOf(file)?.format === 'commonjs';
}

function resolveImport(
  hooks: ModuleHooks,
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext>,
): ResolveFnOutput {
  // Deno resolves a path even if no file is there, and fails later. Our hooks need an error to look for a virtual mock.
  const nextOrThrow: Next<ResolveHookContext> = (given, rest) => {
    const found = given === specifier ? (next(given, rest) as ResolveFnOutput) : undefined;
    if (found && (!found.url.startsWith('file:') || exists(idOfUrl(found.url)))) return found;
    throw new Error(`Cannot find module '${given}'`);
  };
  const resolved = attempt(() => runSync(hooks.resolve(specifier, context, nextOrThrow)));
  // If there is no virtual mock either, Deno goes on as it would without us, and shows its own error.
  if (!resolved) return next(specifier, context) as ResolveFnOutput;
  const { url } = resolved;
  return isCommonJsCopy(url) ? { ...resolved, url: COMMONJS_COPY + encodeURIComponent(url) } : resolved;
}

/** Once there is any load hook, Deno runs a required file as JavaScript unless the hook says otherwise. */
function loadRequired(url: string, context: LoadHookContext, next: Next<LoadHookContext>): LoadFnOutput {
  if (url.endsWith('.node'))
    return { format: 'commonjs', source: 'process.dlopen(module, __filename);', shortCircuit: true };
  const loaded = next(url, context) as LoadFnOutput;
  return url.endsWith('.json') ? { ...loaded, format: loaded.format ?? 'json' } : loaded;
}

/**
 * Deno parses whatever is imported `with { type: 'json' }` as JSON, so this stand-in cannot be a script. Compiled code
 * still asks the runtime for the mock at each read. Other code gets the mock's value as it is now.
 */
function jsonStandIn(url: string, services: RuntimeServices): LoadFnOutput {
  let source = 'null';
  services.serveStandIn(
    keyInStandInUrl(url),
    ['default'],
    ([value]) => (source = JSON.stringify(value) ?? source),
  );
  return { format: 'json', source, shortCircuit: true };
}

function loadImport(
  hooks: ModuleHooks,
  url: string,
  context: LoadHookContext,
  next: Next<LoadHookContext>,
): LoadFnOutput {
  if (url.startsWith(COMMONJS_COPY)) {
    const copy = decodeURIComponent(url.slice(COMMONJS_COPY.length));
    return generated(commonJsSource(copy, commonJsNames(idOfUrl(copy), compiler)));
  }
  const isScript = SOURCE_FILE.test(url) && context.importAttributes?.type === undefined;
  if (!isScript && !url.startsWith('liveseam:')) return next(url, context) as LoadFnOutput;
  // Deno calls no resolve hook for the test file.
  if (url === (globalThis as { Deno?: { mainModule: string } }).Deno!.mainModule) hooks.noteScript(url);
  // Deno tells a load hook no format. Every script that reaches the hook is an ES module.
  return runSync(
    hooks.load(url, context, (...args) => ({ ...(next(...args) as LoadFnOutput), format: 'module' })),
  );
}

export function hookDeno(services: RuntimeServices): Hooks {
  // Deno's coverage ignores what a load hook gives. It leaves TypeScript out, and lays wrong ranges over other files.
  if (process.env.DENO_COVERAGE_DIR)
    throw codedError(
      'COVERAGE_UNMAPPED',
      "Deno's coverage is wrong under any load hook, and so under Liveseam. Measure it without the preload, on the tests that mock nothing.",
    );
  const hooks = new ModuleHooks((question, ...about) => services[question](...about));
  /** Deno's own resolver for imports. Only a hook is given it, so it is kept from the first import. */
  let denosResolver: Next<ResolveHookContext> | undefined;
  const register = (): { deregister(): void } =>
    registerHooks({
      resolve(specifier, context, next) {
        if (isRequire(context)) return next(specifier, context);
        denosResolver ??= next;
        return resolveImport(hooks, specifier, context, next);
      },
      load(url, context, next) {
        if (isRequire(context)) return loadRequired(url, context, next);
        const isJsonMock = url.startsWith(STAND_IN) && context.importAttributes?.type === 'json';
        return isJsonMock ? jsonStandIn(url, services) : loadImport(hooks, url, context, next);
      },
    });
  let registered: ReturnType<typeof register> | undefined = register();

  /**
   * Deno cannot load the imports of a required ES module while there are hooks, or if a hook has given its source. So
   * the hooks are taken off while Deno reads the file itself, unless an import has loaded it already.
   */
  function requireEsModule(module: NodeJS.Module): void {
    const suspended = registered;
    suspended?.deregister();
    registered = undefined;
    try {
      fillFromEsModule(module);
    } finally {
      if (suspended) registered = register();
    }
  }

  // Deno has compiled the file's TypeScript and JSX by now, but has left an ES module as an ES module.
  compileRequires(({ file, source, format, module }) => {
    const compiled = compileFile({ file, source, format: formatIn(format), claimed: true });
    if ((compiled?.outline?.format ?? compiler.formatOf(file)) !== 'module') return compiled;
    // This throws if the module leads to a mock, which could not be applied without the hooks.
    if (compiled) services.planRequire(idOfFile(file));
    requireEsModule(module);
    return 'loaded';
  });

  return {
    seesRequire: false,
    publish: (routes) => hooks.updateRoutes(routes),
    resolve(specifier, parentURL, metaResolve) {
      if (metaResolve) return metaResolve(specifier);
      if (denosResolver) return (denosResolver(specifier, { parentURL }) as ResolveFnOutput).url;
      // Nothing has been imported yet, so the test file is CommonJS.
      return urlOfId(idOfFile(createRequire(parentURL).resolve(specifier)));
    },
  };
}
