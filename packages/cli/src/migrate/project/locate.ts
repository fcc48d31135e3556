// Finds a module on the disk as Node and TypeScript do. modules.ts adds the aliases from the runner's config.
import { realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { attempt, remember } from '@liveseam/protocol';
import { resolveExports } from 'resolve-pkg-maps';
import { installedAt, type Manifest, manifestFor, readManifest } from '../../init/project';

export interface Module {
  /** `unknown`: a name that no package has, so an alias or nothing. `missing`: a path that leads nowhere. */
  kind: 'file' | 'builtin' | 'package' | 'unknown' | 'missing';
  /** The same for every spelling of the module. For a file, its path. */
  key: string;
  /** For a package: its folder, and the files that `import` and `require` load. */
  folder?: string;
  entries?: { import?: string; require?: string };
}

const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '.mts', '.cts', '.json'];
const manifests = new Map<string, Manifest>();

const isFile = (path: string): boolean => attempt(() => statSync(path).isFile()) === true;

/** Empty if the folder has none that can be read, as a fixture may. */
export const manifestIn = (folder: string): Manifest =>
  remember(manifests, folder, () => attempt(() => readManifest(join(folder, 'package.json'))) ?? {});

/** The folder of the nearest package.json, or else the working folder. */
export const packageAround = (path: string): string => dirname(manifestFor(path) ?? resolve('package.json'));

export const packageNameOf = (specifier: string): string => /^(@[^/]*\/)?[^/]*/.exec(specifier)![0];

export const installedFolder = (name: string, from: string): string | undefined =>
  attempt(() => realpathSync(installedAt(from, name)!));

const requireResolve = (specifier: string, from: string): string | undefined =>
  attempt(() => createRequire(from).resolve(specifier));

export function fileAt(path: string): Module | undefined {
  const asTypeScript = ['ts', 'tsx'].map((extension) => path.replace(/(?<=\.[cm]?)jsx?$/, extension));
  const withExtensions = [path, join(path, 'index')].flatMap((stem) => EXTENSIONS.map((each) => stem + each));
  const file = [path, ...asTypeScript, ...withExtensions].find(isFile) ?? requireResolve(path, path);
  return file === undefined ? undefined : { kind: 'file', key: realpathSync(file) };
}

function entryForImport(folder: string, subpath: string): string | undefined {
  const { exports } = manifestIn(folder) as { exports?: string };
  const [entry] = attempt(() => resolveExports(exports!, subpath, ['node', 'import'])) ?? [];
  return entry && join(folder, entry);
}

export function locate(specifier: string, from: string): Module {
  if (isBuiltin(specifier) || specifier.startsWith('node:'))
    return { kind: 'builtin', key: `node:${specifier.replace(/^node:/, '')}` };
  if (/^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier)) {
    const path = resolve(dirname(from), specifier.replace(/\?.*/, ''));
    return fileAt(path) ?? { kind: 'missing', key: path };
  }
  const name = packageNameOf(specifier);
  const [folder, required] = [installedFolder(name, dirname(from)), requireResolve(specifier, from)];
  const imported = (folder && entryForImport(folder, specifier.slice(name.length + 1))) ?? required;
  // A package of the same workspace, or a name from `imports` in package.json, is the project's own code.
  const own = imported && !imported.includes(`${sep}node_modules${sep}`) && fileAt(imported);
  if (own) return own;
  if (!folder && !required) return { kind: 'unknown', key: specifier };
  return { kind: 'package', key: specifier, folder, entries: { import: imported, require: required } };
}
