// Finds a module's manual mock, its file in `__mocks__`. For a bundle the plugin looks it up; otherwise the host does.
import { folderOf, foldersAbove, isFileId } from './ids';

/** The file system. Paths are given and returned as ids. */
export interface Disk {
  isFile(id: string): boolean;
  workingFolder(): string;
}

const EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx', '.json'];

const extensionOf = (id: string): string => /(?<=[^/])\.[^./]*$/.exec(id)?.[0] ?? '';

function stemBesideFile(id: string): string {
  const folder = folderOf(id);
  return `${folder}/__mocks__${id.slice(folder.length, id.length - extensionOf(id).length)}`;
}

/**
 * Where to look for the `__mocks__` of a package. Jest searches the whole project. This tries the usual places: each
 * package root above the importer, and (`inner`) their `src` folders and the folders that lead down to the importer.
 */
function placesForPackages(importer: string, disk: Disk): { roots: string[]; inner: string[] } {
  const above = [...foldersAbove(importer)];
  const roots = above.filter((folder) => disk.isFile(`${folder}/package.json`));
  const inner = above.slice(0, Math.max(above.indexOf(roots[0]!), 0));
  roots.push(disk.workingFolder());
  return { roots, inner: [...inner, ...roots.map((root) => `${root}/src`)] };
}

export function findManualMock(
  id: string,
  specifier: string,
  importer: string,
  disk: Disk,
): string | undefined {
  const fileAt = (stem: string): string | undefined =>
    [extensionOf(id), '', ...EXTENSIONS]
      .map((extension) => stem + extension)
      .find((file) => extensionOf(file) !== '' && disk.isFile(file));
  const moduleAt = (path: string): string | undefined => fileAt(path) ?? fileAt(`${path}/index`);
  const beside = isFileId(id) ? fileAt(stemBesideFile(id)) : undefined;
  if (/^[./#]/.test(specifier) || isFileId(specifier)) return beside;

  const name = (id.startsWith('node:') ? id : specifier).replace(/^node:/, '');
  const { roots, inner } = placesForPackages(importer, disk);
  // `src/__mocks__/config.js` mocks `src/config.js` if that exists, and then not the package `config`.
  const isForAnother = (folder: string): boolean => (moduleAt(`${folder}/${name}`) ?? id) !== id;
  const folders = [...roots, ...inner.filter((folder) => !isForAnother(folder))];
  // The project's own mock wins over one that the package ships.
  return folders.map((folder) => moduleAt(`${folder}/__mocks__/${name}`)).find(Boolean) ?? beside;
}
