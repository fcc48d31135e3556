// An installed package counts by its package.json, which holds its version, and by those of its dependencies.
// One that a config names or loads also counts by the files that are read, since people patch those.
import { existsSync, findUp, join, realPathOf } from '../../project/builtins';
import { manifestIn, projectFolder } from '../../project/project';
import { notePath } from './reads';

const noted = new Set<string>();

/** The folders of plugins, presets and whatever else the project's own files load. */
const chosen = new Set<string>();

export const isChosen = (folder: string): boolean => chosen.has(folder);
export const noteChosen = (folder: string): void => void chosen.add(folder);

export const packageNameIn = (specifier: string): string | undefined =>
  /^(@[^/]+\/)?\w[^/]*/.exec(specifier)?.[0];

/** Where a package is linked, which under pnpm changes on an upgrade while the old copy stays. */
export function findInstalled(name: string, from: string): string | undefined {
  const holder = findUp(from, (folder) => existsSync(join(folder, 'node_modules', name)));
  return holder && join(holder, 'node_modules', name);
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
