// The project's modules: where a path leads, with the aliases of tsconfig.json and of the runner, and what loads what.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { types as t } from '@babel/core';
import { attempt, collectNames, type ExportNames, remember } from '@liveseam/protocol';
import { createPathsMatcher, getTsconfig } from 'get-tsconfig';
import { keyOf, valueOf } from '../../config/find-values';
import { filesMatching } from '../../source/own-files';
import { leave } from '../conversion';
import { fileAt, installedFolder, locate, manifestIn, type Module, packageNameOf } from './locate';
import { exportListOf, type Outline, outlineOf } from './outline';
import { moduleNamed, pathsIn, type Setting, settingsFor, settingsNamed } from './settings';

const resolved = new Map<string, Module>();
const tsconfigCache = new Map<string, unknown>();
const pathMatchers = new Map<string, ReturnType<typeof createPathsMatcher>>();
const namesLoadedByPackage = new Map<string, Set<string>>();

/** What `moduleNameMapper`, `alias` or `modulePaths` make of a specifier. */
function rewritesBy({ config, key, value }: Setting, specifier: string): string[] {
  const table = valueOf(config, value);
  if (key!.startsWith('module') && key !== 'moduleNameMapper')
    return pathsIn(config, table)
      .filter((each) => !each.endsWith('node_modules'))
      .map((each) => `${each}/${specifier}`);
  const entries = table.type === 'ObjectExpression' ? table.properties : [];
  return entries.flatMap((entry) => {
    const pattern = keyOf(entry);
    const paths = pattern === undefined ? [] : pathsIn(config, (entry as t.ObjectProperty).value ?? null);
    if (key === 'alias')
      return `${specifier}/`.startsWith(`${pattern}/`)
        ? paths.map((each) => each + specifier.slice(pattern!.length))
        : [];
    const match = attempt(() => new RegExp(pattern!).exec(specifier));
    return match
      ? paths.map((each) => each.replace(/\$(\d)/g, (_, index: string) => match[+index] ?? ''))
      : [];
  });
}

function throughTsconfig(specifier: string, from: string): Module | undefined {
  const matcher = remember(pathMatchers, dirname(from), () => {
    const read = (name: string): ReturnType<typeof getTsconfig> => getTsconfig(from, name, tsconfigCache);
    return attempt(() => createPathsMatcher((read('tsconfig.json') ?? read('jsconfig.json'))!)) ?? null;
  });
  return matcher?.(specifier)
    .map(fileAt)
    .find((each) => each && !each.key.endsWith('.d.ts'));
}

function resolveAnew(specifier: string, from: string): Module {
  const [settings, plain] = [settingsFor(from), locate(specifier, from)];
  const through = (...keys: string[]): Module | undefined =>
    settingsNamed(settings, ...keys)
      .flatMap((each) =>
        // A rule for relative paths, such as one that drops `.js`, gives a path from the importer.
        rewritesBy(each, specifier).map((path) =>
          specifier.startsWith(path) ? locate(path, from) : moduleNamed(settings, each.config, path),
        ),
      )
      .find(({ kind }) => kind !== 'unknown' && kind !== 'missing');
  const mapped = through('moduleNameMapper', 'alias');
  if (mapped || plain.kind !== 'unknown') return mapped ?? plain;
  return throughTsconfig(specifier, from) ?? through('modulePaths', 'moduleDirectories') ?? plain;
}

export const resolveModule = (specifier: string, from: string): Module =>
  remember(resolved, `${dirname(from)}\0${specifier}`, () => resolveAnew(specifier, from));

export const outlineOfModule = ({ kind, key }: Module): Outline | undefined =>
  kind === 'file' ? outlineOf(key) : undefined;

/** A module's export names, as the runtime would find them for this kind of load. */
export function exportNamesOf(module: Module, kind: 'import' | 'require'): ExportNames | undefined {
  const fileOf = (each: Module): string | undefined =>
    each.kind === 'file' ? each.key : each.entries?.[kind];
  const file = fileOf(module);
  if (file !== undefined)
    return collectNames(file, {
      exportsOf: exportListOf,
      resolve: (path, from) => fileOf(resolveModule(path, from)),
    });
  // Loading some built-ins prints a warning.
  const builtin =
    /^node:(?!punycode|sys|wasi|sqlite|_)/.test(module.key) && process.getBuiltinModule(module.key);
  return builtin
    ? { names: ['default', ...Object.keys(builtin)], commonJs: true, complete: true }
    : undefined;
}

/** These modules and all that they may load, at once or later. What `replaced` names loads nothing. */
export function modulesBelow(starts: Module[], replaced = new Set<string>()): Module[] {
  const found = new Map(starts.map((each) => [each.key, each]));
  for (const [key, module] of found) {
    const loads = replaced.has(key) ? [] : (outlineOfModule(module)?.loads ?? []);
    for (const each of loads.map(({ specifier }) => resolveModule(specifier, key))) found.set(each.key, each);
  }
  return [...found.values()];
}

/** Every package and built-in that any script of the package names. A search of the text errs towards too many. */
function namesLoadedBy(folder: string): Set<string> {
  const texts = filesMatching(folder, ['**/*.{js,cjs,mjs}']).map((file) => readFileSync(file, 'latin1'));
  const loads = texts.flatMap((text) => [
    ...text.matchAll(/\b(?:require\(|from ?|import\()['"]([\w@][^'"\s]*)/g),
  ]);
  return new Set(loads.map(([, specifier]) => specifier!.replace(/^node:/, '')));
}

/** A package among these modules that may load the package or built-in, itself or through its dependencies. */
export function findPackageLoading(modules: Module[], target: Module): Module | undefined {
  const name = target.key.replace(/^node:/, '');
  const seen = new Set([target.folder]);
  function mayLoad(folder: string | undefined): boolean {
    if (folder === undefined || seen.has(folder)) return false;
    seen.add(folder);
    const { dependencies, peerDependencies } = manifestIn(folder);
    const needed = Object.keys({ ...dependencies, ...(peerDependencies as object) });
    const mayHaveIt = target.kind === 'builtin' || needed.includes(packageNameOf(name));
    if (mayHaveIt && remember(namesLoadedByPackage, folder, () => namesLoadedBy(folder)).has(name))
      return true;
    return Object.keys(dependencies ?? {}).some((each) => mayLoad(installedFolder(each, folder)));
  }
  return /^(package|builtin)$/.test(target.kind) ? modules.find(({ folder }) => mayLoad(folder)) : undefined;
}

/** The module of which a library loads a copy. `specifier` is undefined if the path is computed. */
export function targetOf(specifier: string | undefined, from: string): Module {
  const target = resolveModule(specifier ?? leave('its path is computed. Write it as a string'), from);
  return target.kind === 'file' ? target : leave("what it loads is not found among the project's files");
}
