// Adds a preload to the [test] table of bunfig.toml. A value in any form but the usual ones is left for the user.
import { CannotEdit } from '../../config/config-file';
import { newlineOf } from '../../source/style';

const PRELOAD = /^[\uFEFF \t]*['"]?preload['"]? *= *(\[(?:#.*|[^\]#])*\]|.*)/m;

/** Puts the entry first, unless the list has it. */
export function addTestPreload(file: string, text: string, entry: string): string {
  const newline = newlineOf(text);
  const [general = ''] = text.split(/^\s*\[/m);
  const [table = '', header = ''] = /^(\uFEFF?[ \t]*\[ *test *\].*)(?:(?!^[ \t]*\[)[^])*/m.exec(text) ?? [];
  const [line, value = ''] = PRELOAD.exec(table) ?? [];
  const withTable = (edited: string): string => text.replace(table, () => edited);
  if (/^\s*test *[.=]/m.test(general)) throw new CannotEdit(file, 'does not write "test" as a [test] table');
  if (!line) {
    const added = `${newline}preload = ["${entry}"]`;
    const gap = text.trim() === '' ? '' : newline.repeat(text.endsWith('\n') ? 1 : 2);
    return table
      ? withTable(header + added + table.slice(header.length))
      : `${text}${gap}[test]${added}${newline}`;
  }
  if (value.replace(/#.*/g, '').includes(entry)) return text;
  const list = value.replace(/^("[^"]+"|'[^']+')/, '[$1]');
  const [, space, quote = '"'] = /^\[(\s*)(['"])?/.exec(list) ?? [];
  if (space === undefined) throw new CannotEdit(file, 'has a "preload" that is not written as a plain list');
  const edited = `[${space}${quote}${entry}${quote},${space.includes('\n') ? space : ' '}${list.slice(1).trimStart()}`;
  return withTable(table.replace(line, () => line.slice(0, -value.length) + edited));
}
