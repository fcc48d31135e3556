// Finds Vitest's config in a folder, and the projects that a config lists.
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { types as t } from '@babel/core';
import { type ConfigFile, isCode, stringsIn } from '../edit/config-file';
import { exportedValues, settingsObjects, valueOf, valuesAt } from '../edit/find-values';
import { matcherOf, namesBelow } from '../files';
import { firstExisting, readManifest } from '../project';
import { withExtensions } from './shared';

const named = (...stems: string[]): string[] =>
  stems.flatMap((stem) => withExtensions(stem, 'ts mts cts js mjs cjs'));

export const existingConfigIn = (folder: string): string | undefined =>
  firstExisting(folder, named('vitest.config', 'vite.config'));

/** Before Vitest 4, the list of projects could have a file of its own. */
export const workspaceIn = (folder: string): string | undefined =>
  firstExisting(folder, [...named('vitest.workspace', 'vitest.projects'), 'vitest.workspace.json']);

export const isWorkspace = (file: string): boolean => /^vitest\.(workspace|projects)\./.test(basename(file));

/** The config that Vitest finds in a folder, or the name for a new one. */
export function configIn(folder: string): string {
  const isModule = readManifest(join(folder, 'package.json')).type === 'module';
  return existingConfigIn(folder) ?? join(folder, `vitest.config.${isModule ? 'js' : 'mjs'}`);
}

/** The file that a config only passes on, as in `export { default } from '../vitest.config'`. */
export function passedOnBy({ file, program: { body } }: ConfigFile): string | undefined {
  const exported = body.find((each) => each.type === 'ExportDefaultDeclaration')?.declaration;
  const name = exported?.type === 'Identifier' ? exported.name : undefined;
  const passesOn = (each: t.Node): boolean =>
    each.type === 'ExportSpecifier'
      ? each.local.name === 'default' &&
        each.exported.type === 'Identifier' &&
        each.exported.name === 'default'
      : each.type === 'ImportDefaultSpecifier' && each.local.name === name;
  const [source] = body.flatMap((each) =>
    'specifiers' in each && each.specifiers?.some(passesOn) && each.source ? [each.source.value] : [],
  );
  if (!source?.startsWith('.')) return undefined;
  return firstExisting(dirname(file), named(source.replace(/\.[cm]?[jt]s$/, '')));
}

/** What is not written as a list, such as `names.map(…)`, counts as one item. */
function itemsOf(config: ConfigFile, node: t.Node): t.Node[] {
  const list = valueOf(config, node);
  const follow = (each: t.Node): t.Node[] => itemsOf(config, each);
  if (list.type === 'ConditionalExpression') return [list.consequent, list.alternate].flatMap(follow);
  if (list.type === 'SpreadElement') return follow(list.argument);
  if (list.type === 'ArrayExpression') return list.elements.flatMap((each) => (each ? follow(each) : []));
  const [given] = list.type === 'CallExpression' ? list.arguments : [];
  return given && valueOf(config, given).type === 'ArrayExpression' ? follow(given) : [list];
}

export function projectsOf(config: ConfigFile): { globs: string[]; inline: t.Node[] } {
  const lists = isWorkspace(config.file)
    ? exportedValues(config)
    : ['projects', 'workspace'].flatMap((key) => valuesAt(config, settingsObjects(config), ['test', key]));
  const items = lists.flatMap((list) => itemsOf(config, list));
  const isText = (node: t.Node): boolean =>
    node.type === 'StringLiteral' || (node.type === 'TemplateLiteral' && node.expressions.length === 0);
  return { globs: items.filter(isText).flatMap(stringsIn), inline: items.filter((each) => !isText(each)) };
}

/** The configs of the projects that are listed by a path or a glob. */
export function listedConfigs(root: string, globs: string[]): string[] {
  if (globs.length === 0) return [];
  const matches = matcherOf(globs.map((glob) => glob.replace('<rootDir>/', '')));
  // A path may also lead up, or into a hidden folder.
  const paths = [...namesBelow(root).filter(matches), ...globs].map((name) => resolve(root, name));
  return paths.filter(existsSync).flatMap((path) => {
    if (statSync(path).isDirectory()) return [configIn(path)];
    return isCode(path) ? [path] : [];
  });
}
