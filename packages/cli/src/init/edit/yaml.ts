// As much YAML as a runner's flat list of options needs. A value in any other form is left for the user.
import { CannotEdit } from '../draft';
import { newlineOf } from '../../source/style';

/** A key at the margin, the rest of its line, and the lines that belong to it. */
const ENTRY = /(?<=^\uFEFF?)(['"]?)([\w-]+)\1[ \t]*:(.*)((?:(?:\r?\n(?:#.*)?)*\r?\n(?:[ \t]+\S|- ).*)*)/gm;
const ITEM = /^([ \t]*- +)(.*)/gm;
const SCALAR = /^(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'|[^\s#&*!|>[{].*?(?=\s+#|\s*$))/;

const unquoted = (text: string): string =>
  (SCALAR.exec(text.trim())?.[0] ?? '').replace(/^(['"])(.*)\1$/, '$2');

export function readYamlLists(text: string): Map<string, string[]> {
  return new Map(
    [...text.matchAll(ENTRY)].map(([, , key, rest, below]) => {
      const flow = /^\s*\[([^]*)\]/.exec(rest! + below!)?.[1];
      const items = flow?.match(/"[^"]*"|'[^']*'|[^,\s][^,]*/g) ?? [
        rest!,
        ...[...below!.matchAll(ITEM)].map((item) => item[2]!),
      ];
      return [key!, items.map(unquoted).filter(Boolean)];
    }),
  );
}

/** `entry` needs no quotes. */
export function addToYamlList(
  file: string,
  text: string,
  key: string,
  entry: string,
  place: 'first' | 'last',
): string {
  const newline = newlineOf(text);
  const insert = (offset: number, more: string): string => text.slice(0, offset) + more + text.slice(offset);
  const quotedLike = (other = ''): string => (/^['"]/.test(other) ? other[0] + entry + other[0] : entry);
  const found = [...text.matchAll(ENTRY)].find((each) => each[2] === key);
  if (!found) {
    const [, dash = '  - ', other] = [...text.matchAll(ITEM)][0] ?? [];
    const lines = `${key}:${newline}${dash}${quotedLike(other)}`;
    return /[^\n\uFEFF]$/.test(text) ? text + newline + lines : text + lines + newline;
  }
  const [whole, , , rest = '', below = ''] = found;
  const end = found.index + whole.length;
  const value = (rest + below).trimStart();
  const start = end - value.length;
  const [item] = below.matchAll(ITEM);
  if (/^\s*(#|$)/.test(rest) && (item || !below)) {
    const line = newline + (item?.[1] ?? '  - ') + quotedLike(item?.[2]);
    return insert(place === 'first' ? end - below.length : end, line);
  }
  const flow = /^\[(\s*)([^#]*?),?\s*\]\s*(#.*)?$/.exec(value);
  if (flow) {
    const [, space = '', items = ''] = flow;
    const first = start + 1 + space.length;
    const comma = space.includes('\n') ? `,${space}` : ', ';
    if (!items) return insert(first, entry);
    return place === 'first'
      ? insert(first, quotedLike(items) + comma)
      : insert(first + items.length, comma + quotedLike(items));
  }
  const scalar = below ? undefined : SCALAR.exec(value)?.[0];
  // Inside brackets, these characters would end a scalar that has no quotes.
  if (!scalar || /^[^'"].*[,[\]{}]/.test(scalar))
    throw new CannotEdit(file, `has a "${key}" that is not written as a plain list`);
  const items = place === 'first' ? [quotedLike(scalar), scalar] : [scalar, quotedLike(scalar)];
  return `${text.slice(0, start)}[${items.join(', ')}]${text.slice(start + scalar.length)}`;
}
