// Notes installed packages as inputs. For most, it is enough to note the package.json, which holds the version, and
// those of the dependencies. A package that the config names or loads is "chosen": people patch such packages, so the
// files that are read from it are noted too.
import { existsSync, findUp, isAbsolute, join, realPathOf, resolve } from '../../project/builtins';
import { manifestIn, packageFolderOf, projectFolder } from '../../project/project';
import { notePath } from './reads';

const noted = new Set<string>();

/** The folders of plugins, presets and whatever else the project's own files load. */
const chosen = new Set<string>();

export const isChosen = (folder: string): boolean => chosen.has(folder);

/** Marks the package that holds this file, if there is one. */
export function noteChosen(file: string): void {
  const folder = packageFolderOf(file);
  if (folder) chosen.add(folder);
}

export const packageNameIn = (specifier: string): string | undefined =>
  /^(@[^/]+\/)?\w[^/]*/.exec(specifier)?.[0];

/**
 * A package's place in node_modules, with no symbolic link followed. Under pnpm, an upgrade points this link elsewhere
 * and leaves the old copy unchanged, so noting the real path would miss it.
 */
export function findInstalled(name: string, from: string): string | undefined {
  const holder = findUp(from, (folder) => existsSync(join(folder, 'node_modules', name)));
  return holder && join(holder, 'node_modules', name);
}

/**
 * Node knows a module by its real path. If a symbolic link led there, the link is an input too, since it may be moved.
 */
export function noteLinks(request: string, folder: string, found: string): void {
  // `notePackage` covers the links to installed packages.
  if (packageFolderOf(found)) return;
  const name = isAbsolute(request) ? undefined : packageNameIn(request);
  const paths = name
    ? [findInstalled(name, folder)]
    : ['', '.js', '.json'].map((suffix) => resolve(folder, request) + suffix);
  for (const path of paths) if (path && (realPathOf(path) ?? path) !== path) notePath('target', path);
}

export function notePackage(folder: string): void {
  if (noted.has(folder)) return;
  const real = realPathOf(folder) ?? folder;
  const isNew = !noted.has(real);
  noted.add(folder).add(real);
  if (!isNew) return;
  const { name, dependencies = {} } = manifestIn(real);
  const link = name === undefined ? undefined : findInstalled(name, projectFolder);
  notePath('content', join(link && realPathOf(link) === real ? link : folder, 'package.json'));
  for (const dependency of Object.keys(dependencies)) {
    const installed = findInstalled(dependency, real);
    if (installed) notePackage(installed);
  }
}
