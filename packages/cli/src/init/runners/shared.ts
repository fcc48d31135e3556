// Small parts that several runners' adapters need.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Draft } from '../draft';
import type { Settings, SettingsAt } from '../edit/lists';
import { firstExisting, readManifest } from '../project';
import { type Arguments, findFlag } from '../scripts/flags';
import { REGISTER } from '../scripts/edit-script';
import type { Invocation } from '../scripts/invocations';
import { textsOf } from '../scripts/shell';

export const TYPESCRIPT = /\.[cm]?tsx?$/;

export const withExtensions = (stem: string, extensions: string): string[] =>
  extensions.split(' ').map((extension) => `${stem}.${extension}`);

/** The file that `--config` names. */
export function givenConfig(
  { cwd }: Invocation,
  args: Arguments,
  flag = /^(-c|--config)$/,
): string | undefined {
  const value = findFlag(args, flag)?.value;
  return value ? resolve(cwd, value) : undefined;
}

/** The arguments that name tests, without the values of flags that we do not know. */
export const pathsAmong = ({ cwd }: Invocation, { others }: Arguments): string[] =>
  textsOf(others).filter(
    (text) => !/[$`]/.test(text) && (/[*/\\]/.test(text) || existsSync(resolve(cwd, text))),
  );

/** A glob that starts with `!` keeps that in front. */
export const inFolder = (folder: string, glob: string): string =>
  glob.startsWith('!') ? `!${folder}/${glob.slice(1)}` : `${folder}/${glob}`;

export const inManifest = (folder: string, key: string): SettingsAt => ({
  file: join(folder, 'package.json'),
  under: [key],
});

export const hasManifestKey = (folder: string, key: string): boolean =>
  readManifest(join(folder, 'package.json'))[key] !== undefined;

/** The runner's config file, or else its key in package.json. */
export function findSettings(folder: string, files: string[], key: string): SettingsAt | undefined {
  const file = firstExisting(folder, files);
  if (file) return { file, under: [] };
  return hasManifestKey(folder, key) ? inManifest(folder, key) : undefined;
}

/** Whether the command line or the settings load Liveseam already. */
export function isRegistered({ args, launcher, variables }: Invocation, ...settings: Settings[]): boolean {
  const written = settings.flatMap((each) => [...each.values()].flat());
  return [...textsOf([...args, ...launcher, ...variables]), ...written].some((text) =>
    text.includes(REGISTER),
  );
}

export const placeOf = (draft: Draft, { file, under }: SettingsAt): string =>
  under.length > 0 ? `"${under.join('.')}" in ${draft.nameOf(file)}` : draft.nameOf(file);

/** What to do by hand where `addToList` cannot. */
export const listByHand = (draft: Draft, at: SettingsAt, key: string, entry: string): string =>
  `Add this entry to the list "${key}" of ${placeOf(draft, at)}:\n\n  "${entry}"`;

/** A runner may print a banner or a warning around it. */
export function jsonIn<Value>(output: string): Value | undefined {
  try {
    return JSON.parse(/^[[{]$[^]*^[\]}]$/m.exec(output.replaceAll('\r', ''))?.[0] ?? output) as Value;
  } catch {
    // The proof meets the same fault, and shows it.
    return undefined;
  }
}
