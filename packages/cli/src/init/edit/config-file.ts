// A config in JavaScript, TypeScript or JSON. JSON is read as a module that exports it, so one set of edits serves all.
import { basename } from 'node:path';
import type { types as t } from '@babel/core';
import MagicString from 'magic-string';
import { loadBabel } from '../../source/babel';
import { parse } from '../../source/parse';
import { type Style, styleOf } from '../../source/style';
import { CannotEdit, type Draft } from '../draft';

export interface ConfigFile {
  file: string;
  text: string;
  program: t.Program;
  style: Style;
  edits: MagicString;
}

const BEFORE_JSON = 'module.exports=';

export const isCode = (file: string): boolean => /\.[cm]?[jt]s$/.test(basename(file));

function parseConfig(file: string, text: string): t.Program {
  // Outside the `try`: that Babel is missing is no fault of the file.
  loadBabel();
  try {
    return parse(file, text).program;
  } catch (error) {
    const { loc } = error as { loc?: { line: number } };
    throw new CannotEdit(file, `has a syntax error${loc ? ` in line ${loc.line}` : ''}`);
  }
}

export function openConfig(draft: Draft, file: string): ConfigFile {
  const text = (isCode(file) ? '' : BEFORE_JSON) + draft.read(file);
  const program = parseConfig(file, text);
  return { file, text, program, style: styleOf(text, program, !isCode(file)), edits: new MagicString(text) };
}

export function editConfig(draft: Draft, file: string, edit: (config: ConfigFile) => void): void {
  const config = openConfig(draft, file);
  edit(config);
  const text = config.edits.toString();
  parseConfig(file, text);
  draft.write(file, isCode(file) ? text : text.slice(BEFORE_JSON.length));
}

export function nodesIn(root: t.Node): t.Node[] {
  const nodes: t.Node[] = [];
  loadBabel().types.traverseFast(root, (node) => void nodes.push(node));
  return nodes;
}

/** Comments do not count. */
export const stringsIn = (root: t.Node): string[] =>
  nodesIn(root).flatMap((node) => {
    if (node.type === 'StringLiteral') return [node.value];
    return node.type === 'TemplateLiteral' && node.quasis.length === 1 ? [node.quasis[0]!.value.cooked!] : [];
  });

export const sourceOf = ({ text }: ConfigFile, { start, end }: t.Node): string => text.slice(start!, end!);
