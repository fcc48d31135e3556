// Most runners are switched on by one more string in a list. This reads and extends such lists in any kind of config.
import type { types as t } from '@babel/core';
import { attempt } from '@liveseam/protocol';
import { type ConfigFile, isCode } from '../../config/config-file';
import { CannotFollow, exportedValue, objectsOf, outcomesOf, settingOf } from '../../config/find-values';
import { keyIn, stringIn, type Style } from '../../source/style';
import type { Draft } from '../draft';
import { editConfig, openConfig } from './configs';
import { insertItem } from './insert';
import { addToYamlList, readYamlList } from './yaml';

/** A config file, and the keys that lead to the runner's settings in it. */
export interface SettingsAt {
  file: string;
  under: string[];
}

/** A YAML file that starts with a brace is edited as JSON. */
const isYaml = (draft: Draft, file: string): boolean =>
  /\.(ya?ml|taprc)$/.test(file) && !/^\s*\{/.test(draft.textOf(file) ?? '');

function stringsAt(config: ConfigFile, node: t.Node, [key, ...rest]: string[]): string[] {
  const lists = outcomesOf(config, node).map((value) => {
    const items = value.type === 'ArrayExpression' ? value.elements : [value];
    if (key === undefined) return items.flatMap((each) => (each?.type === 'StringLiteral' ? each.value : []));
    const inner = value.type === 'ObjectExpression' && settingOf(config, value, key);
    return inner ? stringsAt(config, inner, rest) : [];
  });
  return lists.reduce((common, list) => common.filter((each) => list.includes(each)));
}

/** The strings that a setting is sure to hold, under every branch. There are none if the file cannot be followed. */
export const readList = (draft: Draft, { file, under }: SettingsAt, key: string): string[] =>
  attempt(() => {
    if (isYaml(draft, file)) return readYamlList(draft.textOf(file) ?? '', key);
    const config = openConfig(draft, file);
    return stringsAt(config, exportedValue(config), [...under, key]);
  }) ?? [];

function nested(style: Style, [key, ...rest]: string[], value: string): string {
  if (rest.length === 0) return `${keyIn(style, key!)}: ${value}`;
  const inner = `\n${nested(style, rest, value)}`.replaceAll('\n', `\n${style.indent}`);
  return `${keyIn(style, key!)}: {${inner}\n}`;
}

/** Gives the values at a path of keys, one for each branch that has the keys. The other branches get `code` there. */
export function findOrAdd(config: ConfigFile, node: t.Node, path: string[], code: string): t.Node[] {
  if (path.length === 0) return outcomesOf(config, node);
  return objectsOf(config, node).flatMap((object) => {
    const value = settingOf(config, object, path[0]!);
    if (!value) insertItem(config, object, nested(config.style, path, code));
    return value ? findOrAdd(config, value, path.slice(1), code) : [];
  });
}

/** Puts the entry first. Makes the file, if it is JSON or YAML and is not there. */
export function addToList(draft: Draft, { file, under }: SettingsAt, key: string, entry: string): void {
  if (isYaml(draft, file))
    return draft.write(file, addToYamlList(file, draft.textOf(file) ?? '', key, entry));
  if (!isCode(file)) draft.write(file, draft.textOf(file) ?? '{\n}\n');
  editConfig(draft, file, (config) => {
    const item = stringIn(config.style, entry);
    for (const list of findOrAdd(config, exportedValue(config), [...under, key], `[${item}]`)) {
      if (stringsAt(config, list, []).includes(entry)) continue;
      if (list.type === 'ArrayExpression') insertItem(config, list, item);
      else if (list.type === 'StringLiteral')
        config.edits.appendLeft(list.start!, `[${item}, `).appendLeft(list.end!, ']');
      else throw new CannotFollow(file, `has a "${key}" that is not written as a list`);
    }
  });
}
