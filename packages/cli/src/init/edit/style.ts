// How a file is written, so that what is added looks like what was there.
import type { types as t } from '@babel/core';
import { loadBabel } from '../../source/babel';
import { stringIn } from '../../source/strings';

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

const maySemicolonEnd = (node: t.Node): boolean =>
  node.type === 'ExportDefaultDeclaration'
    ? node.declaration.type !== 'FunctionDeclaration'
    : /^((Expression|Return)Statement|(Import|Variable)Declaration)$/.test(node.type);

export function styleOf(text: string, program: t.Program, isJson: boolean): Style {
  const quotes: string[] = [];
  const ends: string[] = [];
  loadBabel().types.traverseFast(program, (node) => {
    if (node.type === 'StringLiteral' || node.type === 'DirectiveLiteral') quotes.push(text[node.start!]!);
    if (maySemicolonEnd(node)) ends.push(text[node.end! - 1]!);
  });
  const doubles = quotes.filter((each) => each === '"').length;
  return {
    newline: newlineOf(text),
    indent: /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? '  ',
    quote: isJson || doubles > quotes.length / 2 ? '"' : "'",
    semicolon: ends.length === 0 || ends.includes(';') ? ';' : '',
    padding: /(import|const) \{\w/.test(text) ? '' : ' ',
    quotesKeys: isJson,
  };
}

export const keyIn = (style: Style, key: string): string =>
  style.quotesKeys || !/^[a-z_$][\w$]*$/i.test(key) ? stringIn(style, key) : key;

/** The indentation of the line that holds an offset. */
export const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1))![0];
