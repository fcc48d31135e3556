// Small parts that several runners' adapters need.
import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { CannotEdit } from '../../config/config-file';
import { foldersUpFrom } from '../../source/paths';
import { REGISTER } from '../edit/configs';
import type { SettingsAt } from '../edit/lists';
import { firstExisting, manifestFor, readManifest } from '../project';
import { textsOf } from '../scripts/shell';
import type { Start } from './runner';

export const TYPESCRIPT = /\.[cm]?tsx?$/;

export const withExtensions = (stem: string, extensions: string): string[] =>
  extensions.split(' ').map((extension) => `${stem}.${extension}`);

/** A glob that starts with `!` keeps that in front. */
export const inFolder = (folder: string, glob: string): string =>
  glob.startsWith('!') ? `!${folder}/${glob.slice(1)}` : `${folder}/${glob}`;

export const inManifest = (cwd: string, key: string): SettingsAt => ({
  file: manifestFor(cwd)!,
  under: [key],
});

/** The config that the command names, or else the nearest of `files` in the package, or else a key in package.json. */
export function findSettings(start: Start, files: string[], key: string): SettingsAt | undefined {
  const manifest = inManifest(start.cwd, key);
  const folders = foldersUpFrom(start.cwd).filter((folder) => folder.startsWith(dirname(manifest.file)));
  const file = start.givenConfig ?? folders.map((folder) => firstExisting(folder, files)).find(Boolean);
  // A name such as `$CONFIG` is no file, and must not become one.
  if (file && !existsSync(file)) throw new CannotEdit(file, 'does not exist');
  if (file) return { file, under: basename(file) === 'package.json' ? [key] : [] };
  return readManifest(manifest.file)[key] === undefined ? undefined : manifest;
}

/** Whether the command line loads Liveseam already, or one of the preloads that a config lists. */
export function isRegistered({ args, launcher, variables }: Start, preloads: string[] = []): boolean {
  const nodeOptions = variables.findLast(({ text }) => text.startsWith('NODE_OPTIONS=')) ?? [];
  return [...textsOf([args, launcher, nodeOptions].flat()), ...preloads].some((text) =>
    text.includes(REGISTER),
  );
}
