// Most runners are switched on by one more string in a list. This reads and extends such lists in any kind of config.
import { basename } from 'node:path';
import type { types as t } from '@babel/core';
import { keyIn, stringIn } from '../../source/style';
import { CannotEdit, type Draft } from '../draft';
import { type ConfigFile, editConfig, isCode, openConfig, stringsIn } from './config-file';
import { keyOf, maySpreadIn, membersOf, propertyOf, settingsObjects, valueOf, valuesAt } from './find-values';
import { insertItem } from './insert';
import { addToYamlList, readYamlLists } from './yaml';

/** A config file, and the keys that lead to the runner's settings in it. */
export interface SettingsAt {
  file: string;
  under: string[];
}

/** A setting's name, and the strings that are written in its value. */
export type Settings = Map<string, string[]>;

export type Place = 'first' | 'last';

const isYaml = (draft: Draft, file: string): boolean =>
  /\.ya?ml$|^\.taprc$/.test(basename(file)) && !(draft.exists(file) && /^\s*\{/.test(draft.read(file)));

/** Gives what can be seen without running the file, which may be nothing. */
export function readSettings(draft: Draft, { file, under }: SettingsAt): Settings {
  try {
    if (isYaml(draft, file)) return readYamlLists(draft.read(file));
    const config = openConfig(draft, file);
    const members = valuesAt(config, settingsObjects(config), under).flatMap((each) =>
      membersOf(config, each),
    );
    return new Map(
      members.flatMap((each) =>
        each.type === 'ObjectProperty' ? [[keyOf(each) ?? '', stringsIn(valueOf(config, each.value))]] : [],
      ),
    );
  } catch (error) {
    if (error instanceof CannotEdit) return new Map();
    throw error;
  }
}

function nested(config: ConfigFile, [key, ...rest]: string[], value: string): string {
  const { style } = config;
  if (rest.length === 0) return `${keyIn(style, key!)}: ${value}`;
  const inner = `\n${nested(config, rest, value)}`.replaceAll('\n', `\n${style.indent}`);
  return `${keyIn(style, key!)}: {${inner}\n}`;
}

/** Gives the property at the end of the path. If there is none, it is made with the value `code`. */
export function findOrAdd(
  config: ConfigFile,
  object: t.ObjectExpression,
  path: string[],
  code: string,
): t.ObjectProperty | undefined {
  const [key, ...rest] = path as [string, ...string[]];
  if (maySpreadIn(config, object, key))
    throw new CannotEdit(config.file, `may get "${key}" from an object that it spreads`);
  const property = propertyOf(object, key);
  if (!property) return void insertItem(config, object, nested(config, path, code), 'last');
  if (rest.length === 0) return property;
  const inner = valueOf(config, property.value);
  if (inner.type !== 'ObjectExpression')
    throw new CannotEdit(config.file, `has a "${key}" that is not written as an object`);
  return findOrAdd(config, inner, rest, code);
}

function extendList(config: ConfigFile, property: t.ObjectProperty, item: string, place: Place): void {
  const value = valueOf(config, property.value);
  if (value.type === 'ArrayExpression') return insertItem(config, value, item, place);
  if (property.value.type !== 'StringLiteral')
    throw new CannotEdit(config.file, `has a "${keyOf(property)}" that is not written as a list`);
  const [before, after] = place === 'first' ? [`[${item}, `, ']'] : ['[', `, ${item}]`];
  config.edits.appendLeft(value.start!, before).appendLeft(value.end!, after);
}

/** Makes the file, if it is JSON or YAML and is not there. */
export function addToList(
  draft: Draft,
  at: SettingsAt,
  key: string,
  entry: string,
  place: Place = 'last',
): void {
  const { file, under } = at;
  if (isYaml(draft, file)) {
    const text = draft.exists(file) ? draft.read(file) : '';
    return draft.write(file, addToYamlList(file, text, key, entry, place));
  }
  if (!isCode(file) && !draft.exists(file)) draft.write(file, '{\n}\n');
  editConfig(draft, file, (config) => {
    const item = stringIn(config.style, entry);
    for (const object of settingsObjects(config)) {
      const property = findOrAdd(config, object, [...under, key], `[${item}]`);
      if (property) extendList(config, property, item, place);
    }
  });
}
