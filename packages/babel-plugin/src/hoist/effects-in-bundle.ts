// A bundle runs the real modules of a file's mocks before the file's first statement, so only a static import comes
// earlier. Nor can a bundle tell where an import leads until it has run. So here the files are read as they compile.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import type { types as t } from '@babel/core';
import { isInPackage, isOurs } from '@liveseam/protocol';
import type { Compilation } from '../compilation';
import { isImportCall, sourceOf, staticString } from '../nodes';
import { loadIn } from '../read/compiled-shapes';
import type { Imports } from './defer-imports';

/** Undefined for a path that only the bundler can resolve, such as an alias. */
function resolveFrom(file: string, specifier: string): string | undefined {
  for (const extension of ['', '.ts', '.tsx', '.jsx', '.mjs']) {
    try {
      return createRequire(file).resolve(specifier + extension);
    } catch {
      // The next extension may fit.
    }
  }
  return undefined;
}

const isOfProject = (file: string): boolean => isAbsolute(file) && !isInPackage(file);

/** The paths that a file loads. An empty one stands for those that cannot be known. */
function pathsIn({ t: types, parseSync, file: { opts } }: Compilation, filename: string): string[] {
  if (!isOfProject(filename) || !/\.[cm]?[jt]sx?$/.test(filename)) return [];
  const paths: string[] = [];
  const settings = { filename, configFile: false, babelrc: false, parserOpts: opts.parserOpts };
  try {
    types.traverseFast(parseSync(readFileSync(filename, 'utf8'), settings), (node) => {
      const path = isImportCall(node)
        ? sourceOf(node)
        : (loadIn(node)?.call.arguments[0] ?? (node as t.ImportDeclaration).source);
      if (path) paths.push(staticString(path) ?? '');
    });
  } catch {
    return [''];
  }
  return paths;
}

/** Undefined where that cannot be told, because of an alias or a computed path. */
function leadsToMock(
  compilation: Compilation,
  start: string | undefined,
  mocked: unknown[],
): boolean | undefined {
  const files = new Set([start]);
  for (const file of files) {
    if (file === undefined) continue;
    const paths = pathsIn(compilation, file);
    // A helper's mocks must come after this file's, as on other hosts.
    if (mocked.includes(file) || paths.some(isOurs)) return true;
    for (const path of paths) files.add(path ? resolveFrom(file, path) : undefined);
  }
  return files.has(undefined) ? undefined : false;
}

/** Moves the imports for effects ahead where that is safe. For the others, the runtime says that they come late. */
export function placeEffectImports(compilation: Compilation, { sources, aliases }: Imports): void {
  const { effects, callbackUsesGlobals, lateImports } = compilation.hoisting!;
  const { filename } = compilation.file.opts;
  if (!effects || !filename) return;
  const finalPath = (path: string): string => aliases.get(path) ?? path;
  const mocked = effects.mocked.map((path) => resolveFrom(filename, finalPath(path)));
  for (const { specifier, isForEffect } of effects.loads) {
    const source = sources.get(finalPath(specifier));
    if (!source || source.onlyTypes) continue;
    const file = resolveFrom(filename, source.specifier);
    const mustWait = !isForEffect || source.linked || leadsToMock(compilation, file, mocked);
    if (mustWait === undefined) lateImports.push(specifier);
    if (mustWait === false) source.step = callbackUsesGlobals ? effects.step : undefined;
    else if (file === undefined || isOfProject(file)) return;
  }
}
