// The settings of Jest and Vitest that change what a mock means. Configs are read and not run, so a setting counts if
// any branch of any config above a file has it.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { types as t } from '@babel/core';
import { memberName } from '@liveseam/babel-plugin/nodes';
import { attempt, remember } from '@liveseam/protocol';
import { type ConfigFile, nodesIn, readConfig } from '../../config/config-file';
import { keyOf, valueOf } from '../../config/find-values';
import { readText } from '../../source/files';
import { foldersUpFrom } from '../../source/paths';
import { importedBy } from '../read/syntax';
import { fileAt, locate, manifestIn, type Module } from './locate';

export interface Setting {
  config: ConfigFile;
  key: string | undefined;
  value: t.Node;
}

export interface Settings {
  /** From the file's own up to the repository's root. */
  folders: string[];
  /** Every key of the configs, at any depth. */
  all: Setting[];
  /** The words of the scripts, which may give a setting as a flag. */
  words: string[];
  /** A config that does not parse. */
  unreadable: string | undefined;
}

const CONFIG =
  /^((jest|vitest|vite)\b.*((config|workspace|projects|preset).*\.[cm]?[jt]s|\.json)|package\.json)$/;
const byFile = new Map<string, { all: Setting[]; named: string[] } | undefined>();
const byFolder = new Map<string, Settings>();

/** The paths in a value. `join(__dirname, 'test', 'a.js')` gives `test/a.js`, and one out of sight gives `?`. */
export function pathsIn(config: ConfigFile, node: t.Node | null): string[] {
  const value = node && valueOf(config, node);
  const inEach = (...nodes: (t.Node | null)[]): string[] => nodes.flatMap((each) => pathsIn(config, each));
  // What `base.setupFiles` holds is read where the config `base` is.
  if (!value || memberName(value) !== undefined) return [];
  if (value.type === 'ArrayExpression') return inEach(...value.elements);
  if (value.type === 'SpreadElement') return inEach(value.argument);
  if (value.type === 'ConditionalExpression') return inEach(value.consequent, value.alternate);
  if (value.type === 'LogicalExpression') return inEach(value.left, value.right);
  const parts = nodesIn(value).flatMap((each) =>
    each.type === 'StringLiteral' ? each.value : each.type === 'TemplateElement' ? each.value.raw : [],
  );
  return [parts.filter(Boolean).join('/') || '?'];
}

function settingsIn(config: ConfigFile, root: t.Node): Setting[] {
  return nodesIn(root).flatMap((node) => {
    if (node.type === 'ObjectProperty') return { config, key: keyOf(node), value: node.value };
    return node.type === 'AssignmentExpression'
      ? { config, key: memberName(node.left), value: node.right }
      : [];
  });
}

/**
 * The files from which a config takes settings: its preset, and what it imports of the project or of a shared config.
 */
function configsNamedBy(config: ConfigFile, all: Setting[]): string[] {
  const presets = all.filter(({ key }) => key === 'preset').flatMap(({ value }) => pathsIn(config, value));
  const specifiers = [
    ...nodesIn(config.program).flatMap((node) => importedBy(node) ?? []),
    ...presets.flatMap((each) => [`${each}/jest-preset`, each]).map((each) => each.replace('<rootDir>', '.')),
  ];
  return specifiers.flatMap((specifier) => {
    const { kind, key, entries } = locate(specifier, config.file);
    if (kind === 'file') return /\.([cm]?[jt]s|json)$/.test(key) ? key : [];
    return (/^(?!vite|jest-config|@babel).*\b(config|preset)\b/.test(key) && entries?.import) || [];
  });
}

function readSettingsOf(file: string): { all: Setting[]; named: string[] } {
  const config = readConfig(file, readText(file));
  const whole = settingsIn(config, config.program);
  const forJest = whole.filter(({ key, value }) => key === 'jest' && value.type === 'ObjectExpression');
  const all =
    basename(file) === 'package.json' ? forJest.flatMap(({ value }) => settingsIn(config, value)) : whole;
  return { all, named: configsNamedBy(config, all) };
}

const wordsIn = (folder: string): string[] =>
  Object.values(manifestIn(folder).scripts ?? {}).flatMap((script) => String(script).split(/[\s='"]+/));

function configsIn(folder: string): string[] {
  const given = wordsIn(folder).filter((_, index, words) => /^(-c|--config)$/.test(words[index - 1] ?? ''));
  const found = (attempt(() => readdirSync(folder)) ?? []).filter((name) => CONFIG.test(name));
  const names = [...found, ...given.filter((name) => /\.([cm]?[jt]s|json)$/.test(name))];
  return names
    .filter((name) => !/\.(test|spec)\.\w+$/.test(name))
    .flatMap((name) => fileAt(join(folder, name))?.key ?? []);
}

function collectSettings(folder: string): Settings {
  const above = foldersUpFrom(folder);
  const folders = above.slice(0, above.findIndex((each) => existsSync(join(each, '.git'))) + 1 || undefined);
  const settings: Settings = { folders, all: [], words: folders.flatMap(wordsIn), unreadable: undefined };
  const files = new Set(folders.flatMap(configsIn));
  for (const file of files) {
    const read = remember(byFile, file, () => attempt(() => readSettingsOf(file)));
    if (!read) settings.unreadable = file;
    settings.all.push(...(read?.all ?? []));
    for (const each of read?.named ?? []) files.add(each);
  }
  return settings;
}

export const settingsFor = (file: string): Settings =>
  remember(byFolder, dirname(file), () => collectSettings(dirname(file)));

export const settingsNamed = ({ all }: Settings, ...keys: string[]): Setting[] =>
  all.filter(({ key }) => keys.includes(key!));

/** The first of these settings that is anything but `false`. */
export function findSettingOn(settings: Settings, ...keys: string[]): string | undefined {
  const isFlag = (key: string): boolean =>
    settings.words.some(
      (word) => word.startsWith('--') && word.replaceAll('-', '').toLowerCase() === key.toLowerCase(),
    );
  const isOn = ({ value }: Setting): boolean => value.type !== 'BooleanLiteral' || value.value;
  return keys.find((key) => isFlag(key) || settingsNamed(settings, key).some(isOn));
}

/** Where a path in a config may lead. It starts at the config's folder, at its root setting, or at a folder above. */
export function placesOf(settings: Settings, { file }: ConfigFile, path: string): string[] {
  const roots = settingsNamed(settings, 'rootDir', 'root').filter(({ config }) => config.file === file);
  const given = roots
    .flatMap(({ config, value }) => pathsIn(config, value))
    .map((each) => join(dirname(file), each));
  return [...given, dirname(file), ...settings.folders].map((each) =>
    join(each, path.replace('<rootDir>', '.')),
  );
}

/** The module that a path in a config names. */
export function moduleNamed(settings: Settings, config: ConfigFile, path: string): Module {
  const own = placesOf(settings, config, path).find(fileAt);
  return own ? fileAt(own)! : locate(path, config.file);
}
