// A module is known by its real path, so a link that leads to it could be pointed elsewhere unseen.
import { isAbsolute, realPathOf, resolve } from '../../project/builtins';
import { packageFolderOf } from '../../project/project';
import { findInstalled, packageNameIn } from './packages';
import { notePath } from './reads';

export function noteLinks(request: string, folder: string, found: string): void {
  // `notePackage` covers these.
  if (packageFolderOf(found)) return;
  const name = isAbsolute(request) ? undefined : packageNameIn(request);
  const paths = name
    ? [findInstalled(name, folder)]
    : ['', '.js', '.json'].map((suffix) => resolve(folder, request) + suffix);
  for (const path of paths) if (path && (realPathOf(path) ?? path) !== path) notePath('target', path);
}
