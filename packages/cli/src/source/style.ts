// How a file is written, so that what is added looks like what was there.
import type { types as t } from '@babel/core';
import { loadBabel } from './babel';

export interface Style {
  newline: string;
  indent: string;
  quote: string;
  semicolon: string;
  /** The space inside braces. */
  padding: string;
  quotesKeys: boolean;
}

export const newlineOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? '\n';

const maySemicolonEnd = (node: t.Node): boolean =>
  node.type === 'ExportDefaultDeclaration'
    ? !/^(Function|Class)Declaration$/.test(node.declaration.type)
    : /^((Expression|Return)Statement|(Import|Variable)Declaration)$/.test(node.type);

/** The first string and the first statement set the style, since what we add goes near them. */
export function styleOf(text: string, program: t.Program, isJson = false): Style {
  const strings: t.Node[] = [];
  const statements: t.Node[] = program.body.filter(maySemicolonEnd);
  loadBabel().types.traverseFast(program, (node) => {
    // A string that holds a quote is often written with the other one.
    if (node.type === 'StringLiteral' && !/['"]/.test(node.value)) strings.push(node);
    else if (maySemicolonEnd(node)) statements.push(node);
  });
  return {
    newline: newlineOf(text),
    indent: /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? '  ',
    quote: isJson ? '"' : strings[0] ? text[strings[0].start!]! : "'",
    semicolon: !statements[0] || text[statements[0].end! - 1] === ';' ? ';' : '',
    padding: /(?:\b(?:import|const) |[(,=] ?)\{( ?)\w/.exec(text)?.[1] ?? ' ',
    quotesKeys: isJson,
  };
}

export function stringIn({ quote }: Pick<Style, 'quote'>, value: string): string {
  const json = JSON.stringify(value);
  return quote === '"' ? json : `'${json.slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

export const keyIn = (style: Style, key: string): string =>
  style.quotesKeys || !/^[a-z_$][\w$]*$/i.test(key) ? stringIn(style, key) : key;

export const bracedIn = ({ padding }: Style, code: string): string =>
  code ? `{${padding}${code}${padding}}` : '{}';

/** The indentation of the line that holds an offset. */
export const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1))![0];
