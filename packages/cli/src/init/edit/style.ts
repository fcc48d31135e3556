// How a file is written, so that what is added looks like what was there.
import type { types as t } from '@babel/core';
import { loadBabel } from '../../source/babel';

export interface Style {
  newline: string;
  indent: string;
  quote: string;
  semicolon: string;
  /** The space inside braces. */
  padding: string;
  quotesKeys: boolean;
}

export const newlineOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

export function styleOf(text: string, program: t.Program, isJson: boolean): Style {
  const quotes: string[] = [];
  loadBabel().types.traverseFast(program, ({ type, start }) => {
    if (type === 'StringLiteral' || type === 'DirectiveLiteral') quotes.push(text[start!]!);
  });
  const doubles = quotes.filter((each) => each === '"').length;
  const statements = program.body.filter(({ end }) => text[end! - 1] !== '}');
  const endsInObject = program.body.filter(({ type }) => /^(Expression|Variable|ExportDefault)/.test(type));
  const judged = statements.length > 0 ? statements : endsInObject;
  return {
    newline: newlineOf(text),
    indent: /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? '  ',
    quote: isJson || doubles > quotes.length / 2 ? '"' : "'",
    semicolon: judged.length === 0 || judged.some(({ end }) => text[end! - 1] === ';') ? ';' : '',
    padding: /(import|const) \{\w/.test(text) ? '' : ' ',
    quotesKeys: isJson,
  };
}

export function stringIn({ quote }: Pick<Style, 'quote'>, value: string): string {
  const json = JSON.stringify(value);
  return quote === '"' ? json : `'${json.slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

export const keyIn = (style: Style, key: string): string =>
  style.quotesKeys || !/^[a-z_$][\w$]*$/i.test(key) ? stringIn(style, key) : key;

/** The indentation of the line that holds an offset. */
export const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1))![0];
