// The package that the command was run in: its manifest, and what is installed for it.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse as parseJsonc } from 'jsonc-parser';
import { Refusal } from '../command';
import { foldersUpFrom } from '../source/paths';
import { plugAndPlayIn } from './plug-and-play';

export interface Manifest {
  type?: string;
  version?: string;
  bin?: string | Record<string, string>;
  scripts?: Record<string, unknown>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  [key: string]: unknown;
}

export interface Project {
  root: string;
  /** Empty in a Deno project that has no package.json. */
  manifest: Manifest;
  /** The file and the key that hold the scripts. */
  scriptsAt: { file: string; key: string };
  scripts: Map<string, string>;
}

export const DENO_CONFIGS = ['deno.json', 'deno.jsonc'] as const;

export const firstExisting = (folder: string, names: readonly string[]): string | undefined =>
  names.map((name) => resolve(folder, name)).find(existsSync);

/** The nearest package.json at or above a path. Only a Deno project can have none. */
export const manifestFor = (path: string): string | undefined =>
  foldersUpFrom(path)
    .map((folder) => join(folder, 'package.json'))
    .find(existsSync);

export const isInEsmPackage = (path: string): boolean =>
  readManifest(manifestFor(path) ?? '').type === 'module';

export function readManifest(file: string): Manifest {
  if (!existsSync(file)) return {};
  try {
    const manifest: unknown = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
    if (typeof manifest !== 'object' || !manifest || Array.isArray(manifest))
      throw new Error('It does not hold an object');
    return manifest as Manifest;
  } catch (error) {
    throw new Refusal(`${file} cannot be read. ${(error as Error).message}. Mend it, and run this again.`);
  }
}

/** A script is a string. A task of Deno's may also be `{ command: string }`. */
const commandsIn = (scripts: unknown): Map<string, string> =>
  new Map(
    Object.entries(scripts ?? {}).flatMap(([name, script]: [string, { command?: unknown } | null]) => {
      const command = script?.command ?? script;
      return typeof command === 'string' ? [[name, command]] : [];
    }),
  );

export function findProject(from: string): Project {
  const root = foldersUpFrom(from).find((folder) => firstExisting(folder, ['package.json', ...DENO_CONFIGS]));
  if (!root) throw new Refusal(`There is no package.json in ${from} or above it. Run this in your project.`);
  const file = join(root, 'package.json');
  const manifest = readManifest(file);
  const scripts = commandsIn(manifest.scripts);
  const inManifest = { root, manifest, scripts, scriptsAt: { file, key: 'scripts' } };
  const deno = firstExisting(root, DENO_CONFIGS);
  if (!deno || scripts.has('test')) return inManifest;
  const config = parseJsonc(readFileSync(deno, 'utf8')) as { tasks?: unknown } | undefined;
  const tasks = commandsIn(config?.tasks);
  if (tasks.size === 0 && scripts.size > 0) return inManifest;
  return { root, manifest, scripts: tasks, scriptsAt: { file: deno, key: 'tasks' } };
}

export const declares = ({ dependencies, devDependencies }: Manifest, name: string): boolean =>
  Object.hasOwn({ ...dependencies, ...devDependencies }, name);

/** The folder of a package, as code in `from` would find it. */
export function installedAt(from: string, name: string): string | undefined {
  const plugAndPlay = plugAndPlayIn(foldersUpFrom(from));
  if (plugAndPlay) return plugAndPlay.folderOf(name, from);
  return foldersUpFrom(from)
    .map((folder) => join(folder, 'node_modules', name))
    .find((folder) => existsSync(join(folder, 'package.json')));
}

export function installedVersion(from: string, name: string): string | undefined {
  const folder = installedAt(from, name);
  return folder && readManifest(join(folder, 'package.json')).version;
}

/** False if the package is not installed. */
export function isOlderThan(from: string, name: string, version: string): boolean {
  const installed = installedVersion(from, name);
  return installed !== undefined && installed.localeCompare(version, 'en', { numeric: true }) < 0;
}

/** The script behind a package's command. Node can run that on any system, unlike the shims in `.bin`. */
export function binOf(from: string, name: string, command = name): string | undefined {
  const folder = installedAt(from, name);
  if (!folder) return undefined;
  const { bin } = readManifest(join(folder, 'package.json'));
  const script = typeof bin === 'string' ? bin : bin?.[command];
  return script && join(folder, script);
}
