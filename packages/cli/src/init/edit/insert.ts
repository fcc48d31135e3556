// Adds an item to a literal, or an import to a file, and lays it out like its neighbours.
import type { types as t } from '@babel/core';
import { endOfLine, topOfCode } from '../../source/comments';
import { bracedIn, indentAt, stringIn } from '../../source/style';
import { type ConfigFile, nodesIn, sourceOf } from './config-file';

type Literal = t.ObjectExpression | t.ArrayExpression;

const itemsOf = (literal: Literal): t.Node[] =>
  literal.type === 'ObjectExpression' ? literal.properties : literal.elements.filter((each) => each !== null);

const startOf = (node: t.Node): number => (node.extra?.parenStart as number | undefined) ?? node.start!;

/** Undefined if something else comes before the node in its line. */
function ownIndent(text: string, node: t.Node): string | undefined {
  return /\n([ \t]*)$/.exec(text.slice(0, startOf(node)))?.[1];
}

const afterComments = (text: string, offset: number): number => endOfLine(text, offset) ?? offset;

/** Further lines of `item` are indented from its first. */
export function insertItem(
  config: ConfigFile,
  literal: Literal,
  item: string,
  place: 'first' | 'last',
): void {
  const { text, edits, style } = config;
  const items = itemsOf(literal);
  const onLine = (indent: string): string => `\n${item}`.replaceAll('\n', style.newline + indent);
  const inLine = item.replace(/\n\s*/g, ' ');
  const inside = literal.start! + 1;
  const [first, last] = [items[0], items.at(-1)];
  if (!first || !last) {
    const padding = literal.type === 'ObjectExpression' ? style.padding : '';
    const indent = indentAt(text, literal.start!) + style.indent;
    const hasLines = sourceOf(config, literal).includes('\n');
    if (hasLines) edits.appendLeft(afterComments(text, inside), onLine(indent));
    else edits.appendLeft(inside, padding + inLine + padding);
    return;
  }
  const indent = ownIndent(text, first);
  if (place === 'first') {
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

export function removeProperty(
  { text, edits }: ConfigFile,
  object: t.ObjectExpression,
  member: t.Node,
): void {
  const index = object.properties.indexOf(member as t.ObjectProperty);
  const [previous, next] = [object.properties[index - 1], object.properties[index + 1]];
  if (next) edits.remove(member.start!, next.start!);
  else edits.remove(previous?.end ?? text.indexOf('{', object.start!) + 1, member.end!);
}

const isRequire = (node: t.Node): boolean =>
  node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require';

const isModule = ({ program }: ConfigFile): boolean =>
  program.body.some(
    (each) =>
      each.type === 'ExportDefaultDeclaration' ||
      (each.type === 'ImportDeclaration' && each.importKind !== 'type'),
  );

/** A name for an import that nothing in the file has taken. */
export function freeName({ program }: ConfigFile, wanted: string): string {
  const taken = new Set(nodesIn(program).flatMap((node) => (node.type === 'Identifier' ? [node.name] : [])));
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = wanted + count;
  return name;
}

export interface Import {
  from: string;
  /** Without it, the import is there for its effect, and so comes before the others. */
  local?: string;
  /** Without it, the default export. */
  name?: string;
}

function statementFor(config: ConfigFile, { from, local, name }: Import): string {
  const { semicolon } = config.style;
  const path = stringIn(config.style, from);
  const renamed = name === local ? name : `${name}${isModule(config) ? ' as ' : ': '}${local}`;
  const binding = name ? bracedIn(config.style, renamed!) : local;
  if (isModule(config)) return `import ${binding ? `${binding} from ` : ''}${path}${semicolon}`;
  return `${binding ? `const ${binding} = ` : ''}require(${path})${semicolon}`;
}

export function insertImport(config: ConfigFile, wanted: Import): void {
  const { text, edits, program, style } = config;
  const statement = statementFor(config, wanted);
  const loads = (each: t.Statement): boolean =>
    each.type === 'ImportDeclaration' ||
    (!isModule(config) &&
      each.type === 'VariableDeclaration' &&
      each.declarations.every(
        ({ init }) => init && isRequire(init.type === 'MemberExpression' ? init.object : init),
      ));
  const firstOther = program.body.findIndex((each) => !loads(each));
  const last = wanted.local ? program.body[firstOther - 1] : undefined;
  if (last) {
    const separator = text[last.end! - 1] === ';' || /^\s*(\n|\/[/*])/.test(text.slice(last.end!)) ? '' : ';';
    edits.appendLeft(afterComments(text, last.end!), separator + style.newline + statement);
    return;
  }
  const first = program.body[0]!;
  edits.prependLeft(topOfCode(text, first), statement + style.newline + (loads(first) ? '' : style.newline));
}
