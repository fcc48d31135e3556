// An installed package counts by its package.json, which holds its version, and by those of its dependencies.
// One that a config names or loads also counts by the files that are read, since people patch those.
import { existsSync, findUp, join, realpathSync } from '../builtins';
import { notePath } from '../cache/inputs';
import { manifestIn, projectFolder } from '../project';

const noted = new Set<string>();

/** The folders of plugins, presets and whatever else the project's own files load. */
export const chosenPackages = new Set<string>();

/** Where a package is linked, which under pnpm changes on an upgrade while the old copy stays. */
export function findInstalled(name: string, from: string): string | undefined {
  const holder = findUp(from, (folder) => existsSync(join(folder, 'node_modules', name, 'package.json')));
  return holder && join(holder, 'node_modules', name);
}

export function notePackage(folder: string): void {
  if (noted.has(folder)) return;
  const real = existsSync(folder) ? realpathSync.native(folder) : folder;
  const isNew = !noted.has(real);
  noted.add(folder).add(real);
  if (!isNew) return;
  const { name, dependencies = {} } = manifestIn(real);
  const link = name === undefined ? undefined : findInstalled(name, projectFolder);
  notePath('content', join(link && realpathSync.native(link) === real ? link : folder, 'package.json'));
  for (const dependency of Object.keys(dependencies)) {
    const installed = findInstalled(dependency, real);
    if (installed) notePackage(installed);
  }
}
