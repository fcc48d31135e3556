// Bun writes an inline snapshot at the line and column from which its matcher was called, and reads no source map from a
// plugin. Compiled code keeps its lines. This gives each such matcher its column back.
import type { SourceMapPayload } from 'node:module';

const { SourceMap } = process.getBuiltinModule('node:module');

const MATCHER = /(?<=\.)to\w+InlineSnapshot\(/g;
const INLINE_MAP = /sourceMappingURL=data:application\/json;base64,([\w+/=]+)$/;

/** The column in the source of the token that starts here. Undefined inside a string or a comment. */
type ColumnInSource = (line: number, column: number) => number | undefined;

function readColumns(encodedMap: string): ColumnInSource {
  const map = new SourceMap(JSON.parse(Buffer.from(encodedMap, 'base64').toString()) as SourceMapPayload);
  return (line, column) => {
    const entry = map.findEntry(line, column);
    const isToken =
      'originalLine' in entry && entry.generatedLine === line && entry.generatedColumn === column;
    return isToken && entry.originalLine === line ? entry.originalColumn : undefined;
  };
}

function align(lines: string[], line: number, columnInSource: ColumnInSource): void {
  const text = lines[line]!;
  const column = [...text.matchAll(MATCHER)].find(
    ({ index }) => columnInSource(line, index) !== undefined,
  )?.index;
  if (column === undefined) return;
  const wanted = columnInSource(line, column)!;
  const [before, matcher] = [text.slice(0, column), text.slice(column)];
  if (column <= wanted) return void (lines[line] = before.padEnd(wanted) + matcher);

  // Lookups have made the code before it too long, so that moves to the end of the line above.
  const above = lines[line - 1]?.replace(/^\s*\/\/(?!.*(`|\*\/)).*/, '');
  const startsWithToken = columnInSource(line, text.search(/\S/)) !== undefined;
  if (above === undefined || above.includes('//') || !startsWithToken) return;
  lines[line - 1] = `${above} ${before}`;
  lines[line] = ' '.repeat(wanted) + matcher;
}

export function alignInlineSnapshots(code: string): string {
  const encodedMap = code.includes('InlineSnapshot(') ? INLINE_MAP.exec(code)?.[1] : undefined;
  if (encodedMap === undefined) return code;
  const columnInSource = readColumns(encodedMap);
  const lines = code.split('\n');
  for (const line of lines.keys()) align(lines, line, columnInSource);
  return lines.join('\n');
}
