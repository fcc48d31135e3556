// Where a module's file in `__mocks__` is. The plugin asks this for a bundle, and the hosts for everything else.
import { folderOf, foldersAbove, isFileId } from './ids';

/** Takes and gives ids. */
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

function stemsAtRoots(name: string, importer: string, disk: Disk): string[] {
  const packages = [...foldersAbove(importer)].filter((folder) => disk.isFile(`${folder}/package.json`));
  return [...packages, disk.workingFolder()].flatMap((root) => [
    `${root}/__mocks__/${name}`,
    `${root}/__mocks__/${name}/index`,
  ]);
}

export function findManualMock(
  id: string,
  specifier: string,
  importer: string,
  disk: Disk,
): string | undefined {
  const name = (id.startsWith('node:') ? id : specifier).replace(/^node:/, '');
  const namesPackage =
    !/^[./#]/.test(specifier) && (!isFileId(id) || id.includes('node_modules') || !specifier.includes('/'));
  const stems = [
    ...(isFileId(id) ? [stemBesideFile(id)] : []),
    ...(namesPackage ? stemsAtRoots(name, importer, disk) : []),
  ];
  return stems
    .flatMap((stem) => [extensionOf(id), '', ...EXTENSIONS].map((extension) => stem + extension))
    .find((file) => extensionOf(file) !== '' && disk.isFile(file));
}
