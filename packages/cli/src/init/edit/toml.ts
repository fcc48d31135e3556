// As much TOML as one list of strings in one table needs. A value in any other form is left for the user.
import { CannotEdit } from '../draft';
import { newlineOf } from '../../source/style';

/** Puts the entry first. `table` and `key` are plain words. */
export function addToTomlList(file: string, text: string, table: string, key: string, entry: string): string {
  const newline = newlineOf(text);
  const insert = (offset: number, more: string): string => text.slice(0, offset) + more + text.slice(offset);
  const line = `${key} = ["${entry}"]`;
  const header = new RegExp(String.raw`^\uFEFF?[ \t]*\[ *${table} *\].*`, 'm').exec(text);
  if (!header) {
    if (new RegExp(String.raw`^\s*${table} *[.=]`, 'm').test(text))
      throw new CannotEdit(file, `does not write "${table}" as a [${table}] table`);
    const gap = text.trim() === '' ? '' : newline.repeat(text.endsWith('\n') ? 1 : 2);
    return `${text}${gap}[${table}]${newline}${line}${newline}`;
  }
  const start = header.index + header[0].length;
  const [body = ''] = text.slice(start).split(/^[ \t]*\[/m);
  const found = new RegExp(String.raw`^([ \t]*['"]?${key}['"]? *= *)([^]*)`, 'm').exec(body);
  if (!found) return insert(start, newline + line);
  const [, name = '', value = ''] = found;
  const at = start + found.index + name.length;
  const [, space, quote = '"'] = /^\[(\s*)(['"])?/.exec(value) ?? [];
  if (space !== undefined) {
    const comma = value[1 + space.length] === ']' ? '' : space.includes('\n') ? `,${space}` : ', ';
    return insert(at + 1 + space.length, quote + entry + quote + comma);
  }
  const [single] = /^("[^"\n]+"|'[^'\n]+')/.exec(value) ?? [];
  if (!single) throw new CannotEdit(file, `has a "${key}" that is not written as a plain list`);
  return `${text.slice(0, at)}["${entry}", ${single}]${text.slice(at + single.length)}`;
}
