// A config in JavaScript, TypeScript or JSON. JSON is read as a module that exports it, so one set of edits serves all.
import type { NodePath, types as t } from '@babel/core';
import MagicString from 'magic-string';
import { loadBabel } from '../source/babel';
import { parse } from '../source/parse';
import { type Style, styleOf } from '../source/style';

export interface ConfigFile {
  file: string;
  text: string;
  program: t.Program;
  /** Babel's path for each node, which knows the node's scope. */
  paths: Map<t.Node, NodePath>;
  style: Style;
  edits: MagicString;
}

/** A file cannot be read or edited safely. The message says why, as the end of a sentence that starts with its name. */
export class CannotEdit extends Error {
  constructor(
    readonly file: string,
    reason: string,
  ) {
    super(reason);
  }
}

export const BEFORE_JSON = 'module.exports=';

export const isCode = (file: string): boolean => /\.[cm]?[jt]s$/.test(file);

function parseConfig(file: string, text: string): Pick<ConfigFile, 'program' | 'paths'> {
  // This stands outside the `try`, so that a missing Babel is not reported as a syntax error.
  const { traverse } = loadBabel();
  try {
    const tree = parse(file, text);
    const paths = new Map<t.Node, NodePath>();
    traverse(tree, { enter: (path) => void paths.set(path.node, path) });
    return { program: tree.program, paths };
  } catch (error) {
    const { loc } = error as { loc?: { line: number } };
    throw new CannotEdit(file, `has a syntax error${loc ? ` in line ${loc.line}` : ''}`);
  }
}

export function readConfig(file: string, content: string): ConfigFile {
  const text = (isCode(file) ? '' : BEFORE_JSON) + content;
  const { program, paths } = parseConfig(file, text);
  const style = styleOf(text, program, !isCode(file));
  return { file, text, program, paths, style, edits: new MagicString(text) };
}

/** The file's content with the edits made. */
export function editedContent({ file, edits }: ConfigFile): string {
  const text = edits.toString();
  parseConfig(file, text);
  return isCode(file) ? text : text.slice(BEFORE_JSON.length);
}

export function nodesIn(root: t.Node): t.Node[] {
  const nodes: t.Node[] = [];
  loadBabel().types.traverseFast(root, (node) => void nodes.push(node));
  return nodes;
}

/** The strings that are written in the code, but not in its comments. */
export const stringsIn = (root: t.Node): string[] =>
  nodesIn(root).flatMap((node) => {
    if (node.type === 'StringLiteral') return [node.value];
    return node.type === 'TemplateLiteral' && node.quasis.length === 1 ? [node.quasis[0]!.value.cooked!] : [];
  });
