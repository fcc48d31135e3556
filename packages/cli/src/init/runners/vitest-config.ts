// Adds the plugin to a Vitest config, and to each of its projects that would not inherit it.
import { dirname, resolve } from 'node:path';
import type { types as t } from '@babel/core';
import { CannotEdit, type Draft } from '../draft';
import { type ConfigFile, editConfig, nodesIn, stringsIn } from '../edit/config-file';
import { maySpreadIn, objectsOf, propertyOf, settingsObjects } from '../edit/find-values';
import { freeName, insertImport, insertItem } from '../edit/insert';
import { configIn, isWorkspace, listedConfigs, passedOnBy, projectsOf } from './vitest-projects';

const ENTRY = 'liveseam/vite';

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

/** The name under which the file has `mergeConfig`, which is imported if need be. */
function mergeConfigIn(config: ConfigFile): string {
  const isImported = nodesIn(config.program).some(
    (node) =>
      node.type === 'ImportDeclaration' &&
      /^vite(st\/config)?$/.test(node.source.value) &&
      node.specifiers.some(({ local }) => local.name === 'mergeConfig'),
  );
  if (isImported) return 'mergeConfig';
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
  for (const object of objects) {
    const property = propertyOf(object, 'plugins');
    if (spreading.includes(object)) {
      const ours = `{${style.padding}plugins: [${plugin}]${style.padding}}`;
      edits.appendRight(object.start!, `${merge}(`).appendLeft(object.end!, `, ${ours})`);
    } else if (!property) insertItem(config, object, `plugins: [${plugin}]`, 'last');
    else if (property.value.type === 'ArrayExpression') insertItem(config, property.value, plugin, 'last');
    else {
      // Vite flattens lists of plugins, and passes over what is undefined.
      const { start, end } = property.value;
      edits.appendRight(start!, property.shorthand ? 'plugins: [' : '[').appendLeft(end!, `, ${plugin}]`);
    }
  }
  insertImport(config, { from: ENTRY, local });
}

/** Gives the other configs that need the plugin. */
function addToConfig(config: ConfigFile, { root, projectsInherit }: Situation): string[] {
  const passedOn = passedOnBy(config);
  if (passedOn) return [passedOn];
  const { globs, inline } = projectsOf(config);
  const rootConfig = isWorkspace(config.file) ? configIn(root) : config.file;
  const files = globs.length + inline.length === 0 ? [rootConfig] : listedConfigs(root, globs);
  const needing: t.ObjectExpression[] = [];
  for (const project of inline) {
    const objects = objectsOf(config, project);
    if (objects.length === 0)
      throw new CannotEdit(config.file, 'has a project that is put together elsewhere');
    for (const object of objects) {
      const base = propertyOf(object, 'extends')?.value;
      if (base?.type === 'StringLiteral') files.push(resolve(root, base.value));
      else if (base?.type === 'BooleanLiteral' ? base.value : !base && projectsInherit)
        files.push(rootConfig);
      else needing.push(object);
    }
  }
  if (files.includes(config.file)) needing.push(...settingsObjects(config));
  if (needing.length > 0 && !stringsIn(config.program).includes(ENTRY))
    addPlugin(config, [...new Set(needing)]);
  return files;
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
