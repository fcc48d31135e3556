// Lists at the top level of a YAML file. An entry is inserted as text, since printing the document anew would change
// its layout.
import { isDeepStrictEqual } from 'node:util';
import { attempt } from '@liveseam/protocol';
import { isMap, isSeq, parse, parseDocument } from 'yaml';
import { CannotEdit } from '../../config/config-file';
import { indentAt, newlineOf } from '../../source/style';

const settingsIn = (text: string): Record<string, unknown> =>
  parse(text, { merge: true, logLevel: 'error' }) ?? {};

export const readYamlList = (text: string, key: string): string[] =>
  [settingsIn(text)[key] ?? []].flat().map(String);

function withEntry(text: string, key: string, entry: string): string {
  const newline = newlineOf(text);
  const insert = (offset: number, more: string): string => text.slice(0, offset) + more + text.slice(offset);
  const { contents } = parseDocument(text);
  const pair = isMap(contents) ? contents.items.find((each) => String(each.key) === key) : undefined;
  const lines = `${key}:${newline}  - ${entry}`;
  if (!pair) return /[^\n\uFEFF]$/.test(text) ? text + newline + lines : text + lines + newline;
  const [start, end] = pair.value!.range;
  if (isSeq(pair.value) && pair.value.flow)
    return insert(start + 1, entry + (pair.value.items.length ? ', ' : ''));
  if (!isSeq(pair.value) && start < end)
    return `${text.slice(0, start)}[${entry}, ${text.slice(start, end)}]${text.slice(end)}`;
  const keyEnd = pair.key.range[1];
  const indent = start < end ? indentAt(text, start) : '  ';
  return insert(keyEnd + text.slice(keyEnd).search(/\r?\n|$/), `${newline}${indent}- ${entry}`);
}

/** Puts the entry first. It must need no quotes. */
export function addToYamlList(file: string, text: string, key: string, entry: string): string {
  // An anchor, an alias or a comma can give the new text another meaning, so the result is read back.
  const edited = attempt(() => {
    const result = withEntry(text, key, entry);
    const wanted = { ...settingsIn(text), [key]: [entry, ...readYamlList(text, key)] };
    return isDeepStrictEqual(settingsIn(result), wanted) ? result : undefined;
  });
  if (edited === undefined)
    throw new CannotEdit(file, `is not plain YAML in which "${key}" can get an entry`);
  return edited;
}
