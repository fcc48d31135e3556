// How a file is written, so that what we add looks the same.
import { stringIn } from '../../source/strings';
import type { SourceFile } from '../read/source-file';

export interface Style {
  newline: string;
  semicolon: string;
  quoted(text: string): string;
  braced(text: string): string;
}

const ENDS_IN_SEMICOLON = /^(Import|Variable)Declaration$|^ExpressionStatement$/;

export function styleOf({ text, program }: SourceFile): Style {
  const quote = /(?:\bfrom\s*|\(\s*)(['"])/.exec(text)?.[1] ?? "'";
  const statement = program.node.body.find(({ type }) => ENDS_IN_SEMICOLON.test(type));
  const space = /(?:\b(?:import|const) |[(,=] ?)\{( ?)\w/.exec(text)?.[1] ?? ' ';
  return {
    newline: /\r\n?|\n/.exec(text)?.[0] ?? '\n',
    semicolon: !statement || text[statement.end! - 1] === ';' ? ';' : '',
    quoted: (value) => stringIn({ quote }, value),
    braced: (value) => (value ? `{${space}${value}${space}}` : '{}'),
  };
}
