// Adds an item to a literal, or an import to a file, and lays it out like its neighbours.
import type { types as t } from '@babel/core';
import { endOfLine, topOfCode } from '../../source/comments';
import { bracedIn, indentAt, stringIn } from '../../source/style';
import { type ConfigFile, nodesIn } from '../../config/config-file';
import { bindingOf, importOf } from '../../config/find-values';

type Literal = t.ObjectExpression | t.ArrayExpression;

const startOf = (node: t.Node): number => (node.extra?.parenStart as number | undefined) ?? node.start!;

const afterComments = (text: string, offset: number): number => endOfLine(text, offset) ?? offset;

/** An item goes first in an array, and last in an object. Further lines of `item` are indented from its first. */
export function insertItem({ text, edits, style }: ConfigFile, literal: Literal, item: string): void {
  const isObject = literal.type === 'ObjectExpression';
  const items = isObject ? literal.properties : literal.elements.filter((each) => each !== null);
  const onLine = (indent: string): string => `\n${item}`.replaceAll('\n', style.newline + indent);
  const inLine = item.replace(/\n\s*/g, ' ');
  const inside = literal.start! + 1;
  const [first, last] = [items[0], items.at(-1)];
  if (!first || !last) {
    const padding = isObject ? style.padding : '';
    const indent = indentAt(text, literal.start!) + style.indent;
    const hasLines = text.slice(inside, literal.end!).includes('\n');
    if (hasLines) edits.appendLeft(afterComments(text, inside), onLine(indent));
    else edits.appendLeft(inside, padding + inLine + padding);
    return;
  }
  // The indentation is undefined if the first item does not start a line.
  const indent = /\n([ \t]*)$/.exec(text.slice(0, startOf(first)))?.[1];
  if (!isObject) {
    if (indent === undefined) edits.appendLeft(startOf(first), `${inLine}, `);
    else edits.appendLeft(afterComments(text, inside), `${onLine(indent)},`);
    return;
  }
  // A closing parenthesis is not part of the node, and comments may stand before the comma.
  const [, closing = '', comma] = /^((?:\s*\))*)((?:\s|\/\*[^]*?\*\/|\/\/.*\n)*,)?/.exec(
    text.slice(last.end!),
  )!;
  const end = last.end! + closing.length;
  if (indent === undefined) edits.appendLeft(end, `, ${inLine}`);
  else if (comma) edits.appendLeft(afterComments(text, end + comma.length), `${onLine(indent)},`);
  else edits.appendLeft(end, ',').appendLeft(afterComments(text, end), onLine(indent));
}

const isModule = ({ program }: ConfigFile): boolean =>
  program.body.some(
    (each) =>
      each.type === 'ExportDefaultDeclaration' ||
      (each.type === 'ImportDeclaration' && each.importKind !== 'type'),
  );

/** An import that has no binding is there for its effect, and so comes before the others. */
export function insertImport(config: ConfigFile, from: string, binding?: string): void {
  const { text, edits, program, style } = config;
  const path = stringIn(style, from);
  const statement = isModule(config)
    ? `import ${binding ? `${binding} from ` : ''}${path}${style.semicolon}`
    : `${binding ? `const ${binding} = ` : ''}require(${path})${style.semicolon}`;
  const loads = (each: t.Statement): boolean =>
    each.type === 'ImportDeclaration' ||
    (each.type === 'VariableDeclaration' &&
      !isModule(config) &&
      each.declarations.every(({ init }) => init && importOf(config, init)));
  const last = binding ? program.body[program.body.findIndex((each) => !loads(each)) - 1] : undefined;
  const end = last && endOfLine(text, last.end!);
  if (end) return void edits.appendLeft(end, style.newline + statement);
  const [first] = program.body;
  const gap = first && loads(first) ? '' : style.newline;
  edits.prependLeft(first ? topOfCode(text, first) : 0, statement + style.newline + gap);
}

/** The name under which all of the file can use an export of Liveseam's. It is imported if need be. */
export function importedName(config: ConfigFile, from: string, name: string): string {
  const wanted = name === 'default' ? 'liveseam' : name;
  const identifiers = nodesIn(config.program).filter((node) => node.type === 'Identifier');
  const uses = identifiers.filter((node) => node.name === wanted);
  const isImported = (node: t.Node): boolean =>
    importOf(config, node)?.from === from && bindingOf(config, node)!.scope.block === config.program;
  if (uses.length > 0 && uses.every(isImported)) return wanted;
  let local = wanted;
  for (let count = 2; identifiers.some((node) => node.name === local); count++) local = wanted + count;
  const renamed = name === local ? name : `${name}${isModule(config) ? ' as ' : ': '}${local}`;
  insertImport(config, from, name === 'default' ? local : bracedIn(config.style, renamed));
  return local;
}
