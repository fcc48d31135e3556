// What the plugin does only for a bundler. A bundle can neither resolve a path nor load a module on request. So a file
// imports each module whose path it passes to the API, and each substitute of its mocks: the second path of `mock(path,
// other)`, or the file in `__mocks__` for `mock(path)`.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { types as t } from '@babel/core';
import {
  attempt,
  type Disk,
  findManualMock,
  followPath,
  idOfPath,
  isInPackage,
  isOurs,
  MANUAL_MOCK,
  withForwardSlashes,
} from '@liveseam/protocol';
import { callForFile, type Compilation, finalPath, nodesIn, requireCallsIn } from '../compilation';
import type { Loads } from '../hoist/defer-imports';
import { isImportCall, member, sourceOf, statement, staticString } from '../nodes';
import { loadIn } from '../read/compiled-shapes';
import type { FileTables } from '../read/read-file';
import { type Source, sourceFor } from '../read/read-module';

const disk: Disk = {
  isFile: (id) => existsSync(id) && statSync(id).isFile(),
  workingFolder: () => idOfPath(process.cwd(), path),
};

function manualMockPath(specifier: string, file: string): string | undefined {
  const importer = idOfPath(file, path);
  const id = specifier.startsWith('.') ? followPath(specifier, importer) : specifier;
  const found = findManualMock(id, specifier, importer, disk);
  return found && `./${withForwardSlashes(path.relative(path.dirname(file), found), path)}`;
}

export function linkApiPaths(compilation: Compilation, tables: FileTables): void {
  const { apiPaths, mockArguments, hoisting, aliases } = compilation;
  const link = (specifier: string): Source =>
    Object.assign(sourceFor(compilation, tables, finalPath(compilation, specifier)), { linked: true });
  for (const [specifier, { virtual }] of apiPaths) {
    if (virtual) continue;
    if (hoisting?.paths.includes(specifier)) link(specifier).isLinkedEarly = true;
    else link(specifier).step ??= hoisting?.lastStep;
  }
  const file = compilation.file.opts.filename;
  for (const [mocked, ...rest] of mockArguments) {
    if (mocked === undefined) continue;
    const manual =
      file && rest.length === 0 ? manualMockPath(finalPath(compilation, mocked), file) : undefined;
    if (manual) aliases.set(MANUAL_MOCK + mocked, manual);
    const substitute = manual ?? rest[0];
    if (substitute !== undefined) link(substitute).isLinkedEarly = true;
  }
}

/**
 * A bundler's `require` cannot be wrapped, so each call that stands for an import fills its link itself:
 * `require('./a')` becomes `_ls.link(_ls_file, './a', require('./a')).exports`.
 */
export function linkConvertedRequires(compilation: Compilation, tables: FileTables): void {
  const roots = [...tables.addedByTransform, ...(tables.commonJs?.imports ?? []).map(({ call }) => call)];
  for (const node of roots.flatMap((root) => requireCallsIn(compilation, root))) {
    const link = callForFile(compilation, 'link', staticString(node.arguments[0]) ?? '', { ...node });
    Object.assign(node, member(link, 'exports'));
  }
}

/** Undefined for a path that only the bundler can resolve, such as an alias. */
function resolveFrom(file: string, specifier: string): string | undefined {
  for (const extension of ['', '.ts', '.tsx', '.jsx', '.mjs']) {
    const found = attempt(() => createRequire(file).resolve(specifier + extension));
    if (found) return found;
  }
  return undefined;
}

const isOfProject = (file: string): boolean => path.isAbsolute(file) && !isInPackage(file);

/** The specifiers that a project file loads. An empty string stands for one that cannot be known. */
function specifiersIn(compilation: Compilation, filename: string): string[] {
  if (!isOfProject(filename) || !/\.[cm]?[jt]sx?$/.test(filename)) return [];
  const settings = {
    filename,
    configFile: false,
    babelrc: false,
    parserOpts: compilation.file.opts.parserOpts,
  };
  const specifierOf = (node: t.Node): t.Node | undefined =>
    isImportCall(node)
      ? sourceOf(node)
      : (loadIn(node)?.call.arguments[0] ?? (node as t.ImportDeclaration).source);
  try {
    const nodes = nodesIn(compilation, compilation.parseSync(readFileSync(filename, 'utf8'), settings)!);
    return nodes.flatMap((node) => specifierOf(node) ?? []).map((node) => staticString(node) ?? '');
  } catch {
    return [''];
  }
}

/** Whether a file imports a mocked one, however indirectly. Undefined if an alias or a computed path hides that. */
function leadsToMock(compilation: Compilation, mocked: unknown[], start?: string): boolean | undefined {
  const files = new Set([start]);
  for (const file of files) {
    if (file === undefined) continue;
    const specifiers = specifiersIn(compilation, file);
    // A file that imports the API may declare mocks, which must come after this file's, as on other hosts.
    if (mocked.includes(file) || specifiers.some(isOurs)) return true;
    for (const each of specifiers) files.add(each ? resolveFrom(file, each) : undefined);
  }
  return files.has(undefined) ? undefined : false;
}

/**
 * Lets imports with no names run before the factories: see hoist/effect-imports.ts. A bundle evaluates the real
 * mocked modules before the file's first statement, so only a static import can come earlier, and the choice must be
 * made now, from the imported files' sources. Returns warnings for the code that runs later than the user expects.
 */
export function placeEffectsInBundle(compilation: Compilation, { sources }: FileTables): Loads {
  const { effects, callbackUsesGlobals, paths } = compilation.hoisting!;
  const { filename } = compilation.file.opts;
  const late: (string | null)[] = callbackUsesGlobals && paths.length > 0 ? [null] : [];
  if (effects && filename) {
    const mocked = effects.mocked.map((each) => resolveFrom(filename, finalPath(compilation, each)));
    for (const { specifier, isForEffect } of effects.loads) {
      const source = sources.get(finalPath(compilation, specifier));
      if (!source || source.onlyTypes) continue;
      const file = resolveFrom(filename, source.specifier);
      const mustWait = !isForEffect || source.linked || leadsToMock(compilation, mocked, file);
      if (mustWait === undefined) late.push(specifier);
      if (mustWait === false) source.step = callbackUsesGlobals ? effects.step : undefined;
      else if (file === undefined || isOfProject(file)) break;
    }
  }
  return new Map([[0, late.map((each) => statement(callForFile(compilation, 'warnOfLateCode', each)))]]);
}
