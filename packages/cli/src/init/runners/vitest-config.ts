// Adds the plugin to a Vitest config, and to each of its projects that would not inherit it.
import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { types as t } from '@babel/core';
import { CannotEdit, type Draft } from '../draft';
import { type ConfigFile, editConfig, isCode, sourceOf, stringsIn } from '../edit/config-file';
import { maySpreadIn, objectsOf, propertyOf, settingsObjects, valueOf, valuesAt } from '../edit/find-values';
import { freeName, insertImport, insertItem } from '../edit/insert';
import { matcherOf, namesBelow } from '../files';
import { firstExisting, readManifest } from '../project';
import { withExtensions } from './shared';

const ENTRY = 'liveseam/vite';
const CONFIGS = ['vitest.config', 'vite.config'].flatMap((stem) =>
  withExtensions(stem, 'ts mts cts js mjs cjs'),
);

const NEW_CONFIG = `import liveseam from '${ENTRY}';
import { defineConfig } from 'vitest/config';

export default defineConfig({ plugins: [liveseam()] });
`;

interface Situation {
  root: string;
  /** From Vitest 5 on, a project that is written into the config extends it unless it says otherwise. */
  projectsInherit: boolean;
  mustExist: boolean;
}

/** The config that Vitest finds in a folder, or the name for a new one. */
export function configIn(folder: string): string {
  const isModule = readManifest(join(folder, 'package.json')).type === 'module';
  return firstExisting(folder, CONFIGS) ?? join(folder, `vitest.config.${isModule ? 'js' : 'mjs'}`);
}

/** The name under which the file has `mergeConfig`, which is imported if need be. */
function mergeConfigIn(config: ConfigFile): string {
  if (/\bmergeConfig\b[^]*['"]vite(st\/config)?['"]/.test(config.text)) return 'mergeConfig';
  const local = freeName(config, 'mergeConfig');
  insertImport(config, { from: 'vitest/config', name: 'mergeConfig', local });
  return local;
}

function addPlugin(config: ConfigFile, objects: t.ObjectExpression[]): void {
  const local = freeName(config, 'liveseam');
  const plugin = `${local}()`;
  const { edits, style } = config;
  const spreading = objects.filter((object) => maySpreadIn(config, object, 'plugins'));
  const merge = spreading.length > 0 ? mergeConfigIn(config) : '';
  const extended = new Set<t.Node>();
  for (const object of objects) {
    const property = propertyOf(object, 'plugins');
    if (spreading.includes(object)) {
      const ours = `{${style.padding}plugins: [${plugin}]${style.padding}}`;
      edits.appendRight(object.start!, `${merge}(`).appendLeft(object.end!, `, ${ours})`);
    } else if (!property) insertItem(config, object, `plugins: [${plugin}]`, 'last');
    else if (property.value.type === 'ArrayExpression') {
      if (!extended.has(property.value)) insertItem(config, property.value, plugin, 'last');
      extended.add(property.value);
    } else {
      // Vite flattens lists of plugins, and passes over what is undefined.
      const { start, end } = property.value;
      edits.appendRight(start!, property.shorthand ? 'plugins: [' : '[').appendLeft(end!, `, ${plugin}]`);
    }
  }
  insertImport(config, { from: ENTRY, local });
}

function projectsOf(config: ConfigFile): t.Node[] {
  const itemsOf = (node: t.Node): t.Node[] => {
    const list = valueOf(config, node);
    if (list.type !== 'ArrayExpression')
      throw new CannotEdit(config.file, `gets its projects from ${sourceOf(config, node).split('\n')[0]}`);
    return list.elements.flatMap((each) =>
      each?.type === 'SpreadElement' ? itemsOf(each.argument) : each ? [valueOf(config, each)] : [],
    );
  };
  return valuesAt(config, settingsObjects(config), ['test', 'projects']).flatMap(itemsOf);
}

/** The configs of the projects that are listed by a path or a glob. */
function listedConfigs(root: string, globs: string[]): string[] {
  if (globs.length === 0) return [];
  const matches = matcherOf(globs.map((glob) => glob.replace('<rootDir>/', '')));
  const paths = [
    ...namesBelow(root).filter(matches),
    ...globs.filter((glob) => /^\.(?!\/.)/.test(glob) && existsSync(join(root, glob))),
  ].map((name) => resolve(root, name));
  return paths.flatMap((path) => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [configIn(path)];
    return isCode(path) ? [path] : [];
  });
}

/** Gives the other configs that need the plugin. */
function addToConfig(config: ConfigFile, { root, projectsInherit }: Situation): string[] {
  const projects = projectsOf(config);
  const globs = projects.flatMap((each) => (each.type === 'StringLiteral' ? [each.value] : []));
  const others = listedConfigs(root, globs);
  const needing = new Set<t.ObjectExpression>(projects.length === 0 ? settingsObjects(config) : []);
  for (const project of projects.filter(({ type }) => type !== 'StringLiteral')) {
    const objects = objectsOf(config, project);
    if (objects.length === 0)
      throw new CannotEdit(config.file, 'has a project that is put together elsewhere');
    for (const object of objects) {
      const base = propertyOf(object, 'extends')?.value;
      const inherits = base?.type === 'BooleanLiteral' ? base.value : !base && projectsInherit;
      if (base?.type === 'StringLiteral' && resolve(root, base.value) !== config.file)
        others.push(resolve(root, base.value));
      else if (inherits || base?.type === 'StringLiteral')
        settingsObjects(config).forEach((each) => needing.add(each));
      else needing.add(object);
    }
  }
  if (others.includes(config.file)) settingsObjects(config).forEach((each) => needing.add(each));
  if (needing.size > 0 && !stringsIn(config.program).includes(ENTRY)) addPlugin(config, [...needing]);
  return others;
}

export function switchOnVitest(
  draft: Draft,
  file: string,
  situation: Situation,
  done = new Set<string>(),
): void {
  if (done.has(file)) return;
  done.add(file);
  if (!draft.exists(file) && !situation.mustExist) return draft.write(file, NEW_CONFIG);
  let others: string[] = [];
  try {
    editConfig(draft, file, (config) => void (others = addToConfig(config, situation)));
  } catch (error) {
    // The user has added the plugin to a config that cannot be followed.
    const isOn = error instanceof CannotEdit && draft.exists(file) && draft.read(file).includes(ENTRY);
    if (!isOn) throw error;
  }
  for (const other of others)
    switchOnVitest(draft, other, { ...situation, root: dirname(other), mustExist: false }, done);
}
