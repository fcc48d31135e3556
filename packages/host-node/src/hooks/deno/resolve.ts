// Where Deno resolves otherwise than Node.
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { exists, idOfFile, idOfUrl, pathOf, urlOfId } from '@liveseam/node-system';
import { contextInUrl } from '@liveseam/routing/hooks';
import { compiler } from '../compile-file';
import { isRequire, type ModuleHooks } from '../hooks';
import { type Next, runSync } from '../steps';

const { createRequire } = process.getBuiltinModule('node:module');

/** Deno shows no load hook an import of CommonJS, so a copy gets this before its URL. */
export const COMMONJS_COPY = 'liveseam:commonjs/';

/** Deno's own resolver for imports, as the hook was first given it. */
let resolveImport: Next<ResolveHookContext> | undefined;

/** For a file that may not have run, and so has no `import.meta.resolve`. */
export function resolveReal(
  specifier: string,
  parentURL: string,
  metaResolve?: (specifier: string) => string,
): string {
  if (metaResolve) return metaResolve(specifier);
  if (resolveImport) return (resolveImport(specifier, { parentURL }) as ResolveFnOutput).url;
  // Nothing has been imported yet, so the test file is CommonJS.
  return urlOfId(idOfFile(createRequire(parentURL).resolve(specifier)));
}

function isCommonJsCopy(url: string): boolean {
  if (!url.startsWith('file:') || contextInUrl(url) === undefined) return false;
  const file = pathOf(idOfUrl(url));
  return (
    !file.endsWith('.json') &&
    compiler.formatOf(file) !== 'module' &&
    compiler.exportsOf(file)?.format === 'commonjs'
  );
}

export function resolveAsNode(
  hooks: ModuleHooks,
  specifier: string,
  context: ResolveHookContext,
  next: Next<ResolveHookContext>,
): ResolveFnOutput {
  if (isRequire(context)) return next(specifier, context) as ResolveFnOutput;
  resolveImport ??= next;

  // Deno gives a URL for a file that is not there, and fails later. Our hooks look for a virtual mock after an error.
  const nextOrThrow: Next<ResolveHookContext> = (given, rest) => {
    const found = given === specifier ? (next(given, rest) as ResolveFnOutput) : undefined;
    if (found && (!found.url.startsWith('file:') || exists(idOfUrl(found.url)))) return found;
    throw new Error(`Cannot find module '${given}'`);
  };
  let resolved: ResolveFnOutput;
  try {
    resolved = runSync(hooks.resolve(specifier, context, nextOrThrow));
  } catch {
    // The error to show is Deno's own.
    return next(specifier, context) as ResolveFnOutput;
  }
  return isCommonJsCopy(resolved.url)
    ? { ...resolved, url: COMMONJS_COPY + encodeURIComponent(resolved.url) }
    : resolved;
}
