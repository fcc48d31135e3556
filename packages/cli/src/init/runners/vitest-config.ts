// Adds the plugin to a Vitest config, and to each of its projects that would not inherit it.
import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { types as t } from '@babel/core';
import { globSync } from 'tinyglobby';
import { CannotEdit, type ConfigFile, isCode, nodesIn } from '../../config/config-file';
import {
  CannotFollow,
  exportedValue,
  isCallOf,
  keyOf,
  objectsOf,
  outcomesOf,
  settingOf,
} from '../../config/find-values';
import type { Draft } from '../draft';
import { editConfig } from '../edit/configs';
import { importedName, insertItem } from '../edit/insert';
import { findOrAdd } from '../edit/lists';
import { firstExisting, isInEsmPackage, isOlderThan } from '../project';
import { withExtensions } from './shared';

const CONFIGS = ['vitest', 'vite'].flatMap((tool) =>
  withExtensions(`${tool}.config`, 'ts mts cts js mjs cjs'),
);

const NEW_CONFIG = `import { defineConfig } from 'vitest/config';\n\nexport default defineConfig({});\n`;

export const existingConfigIn = (folder: string): string | undefined => firstExisting(folder, CONFIGS);

/** The config that Vitest finds in a folder, or the name for a new one. */
export const configIn = (folder: string): string =>
  existingConfigIn(folder) ?? join(folder, `vitest.config.${isInEsmPackage(folder) ? 'js' : 'mjs'}`);

/** The values of a setting, in any branch of any of the objects. */
const valuesOf = (config: ConfigFile, objects: t.Node[], key: string): t.Node[] =>
  objects
    .flatMap((each) => objectsOf(config, each))
    .flatMap((object) => settingOf(config, object, key) ?? [])
    .flatMap((value) => outcomesOf(config, value));

function itemsOf(config: ConfigFile, list: t.Node): t.Node[] {
  if (list.type === 'ArrayExpression') return list.elements.filter((each) => each !== null);
  throw new CannotFollow(config.file, `has a list in line ${list.loc!.start.line} that is not written out`);
}

function addPlugin(config: ConfigFile, objects: t.Node[]): void {
  const calls = nodesIn(config.program).filter((node) => isCallOf(config, node, /^liveseam\/vite /));
  const isOn = (node: t.Node): boolean =>
    calls.includes(node) && !nodesIn(node).some((each) => keyOf(each) === 'enabled');
  const pluginsIn = (list: t.Node): t.Node[] =>
    itemsOf(config, list)
      .map((item) => outcomesOf(config, item))
      .filter((ways) => ways.every(isOn))
      .flat();
  const listsOf = (object: t.Node): t.Node[] => valuesOf(config, [object], 'plugins');
  const lacks = (list: t.Node): boolean => pluginsIn(list).length === 0;
  const lacking = objects.filter((object) => listsOf(object).length === 0 || listsOf(object).some(lacks));
  if (lacking.length === 0) return;
  // Beside `process.env.CI && liveseam()`, a second call would give some runs the plugin twice.
  if (objects.flatMap(listsOf).flatMap(pluginsIn).length < calls.length)
    throw new CannotEdit(config.file, 'has the plugin where it may not always apply');
  const plugin = `${importedName(config, 'liveseam/vite', 'default')}()`;
  for (const list of lacking.flatMap((object) => findOrAdd(config, object, ['plugins'], `[${plugin}]`)))
    if (list.type === 'ArrayExpression' && lacks(list)) insertItem(config, list, plugin);
}

/** The configs of the projects that are listed by a path or a glob. */
function listedConfigs(cwd: string, globs: string[]): string[] {
  const options = { cwd, dot: true, onlyFiles: false, expandDirectories: false, ignore: '**/node_modules' };
  const paths = globSync(globs, options).map((name) => resolve(cwd, name));
  return paths.flatMap((path) => (statSync(path).isDirectory() ? [configIn(path)] : [path].filter(isCode)));
}

/** Gives the other configs that need the plugin. A workspace file of Vitest 3 exports just the list of projects. */
function addToConfig(config: ConfigFile, root: string): string[] {
  const exported = outcomesOf(config, exportedValue(config));
  const own = exported.filter(({ type }) => type !== 'ArrayExpression');
  const tests = valuesOf(config, own, 'test');
  const lists =
    own.length > 0 ? ['projects', 'workspace'].flatMap((key) => valuesOf(config, tests, key)) : exported;
  const projects = lists.flatMap((list) => itemsOf(config, list)).flatMap((item) => outcomesOf(config, item));
  const globs = projects.flatMap((each) =>
    each.type === 'StringLiteral' ? each.value.replace('<rootDir>/', '') : [],
  );
  const files = listedConfigs(root, globs);
  const needing = [...own];
  for (const project of projects.filter(({ type }) => type !== 'StringLiteral')) {
    const [base, ...more] = valuesOf(config, [project], 'extends');
    if (more.length > 0 || (base && base.type !== 'StringLiteral' && base.type !== 'BooleanLiteral'))
      throw new CannotFollow(config.file, 'has a project whose "extends" is computed');
    // From Vitest 5 on, a project extends the config that it is written in, unless it says otherwise.
    const extended = base?.value ?? !isOlderThan(root, 'vitest', '5');
    if (typeof extended === 'string') files.push(resolve(root, extended));
    else if (!extended) needing.push(project);
    else if (own.length === 0) files.push(configIn(root));
  }
  if (files.length > 0 && valuesOf(config, [...own, ...tests], 'root').length > 0)
    throw new CannotFollow(config.file, 'names its projects from another "root"');
  addPlugin(config, needing);
  return files;
}

export function switchOnVitest(draft: Draft, first: string, root: string): void {
  // The loop also visits the files that it adds.
  const files = new Set([first]);
  for (const file of files) {
    const folder = file === first ? root : dirname(file);
    if (file === configIn(folder)) draft.write(file, draft.textOf(file) ?? NEW_CONFIG);
    editConfig(draft, file, (config) => addToConfig(config, folder).forEach((other) => files.add(other)));
  }
}
