// Changes a file's text in place. All that it is not told to change stays, byte for byte.
import type { NodePath, types as t } from '@babel/core';
import MagicString from 'magic-string';
import { remember } from '@liveseam/protocol';
import { bracedIn, stringIn, type Style, styleOf } from '../../source/style';
import type { SourceFile } from '../read/source-file';
import type { Call } from '../read/syntax';

/** Option names, and their values as code. */
export type Options = Record<string, string>;

/** With the white space and the comments before it. */
const COMMA = /^(\s|\/\*((?!\*\/)[^])*\*\/|\/\/.*[\r\n])*,/;

export class Editor {
  readonly style: Style;
  readonly text: MagicString;
  /** Liveseam's functions that the edits call, each with the places where it must be in scope. */
  readonly apiUses = new Map<string, NodePath[]>();
  private readonly gone: { start: number; end: number }[] = [];

  /** `localNames` has the functions whose own names the file has taken. */
  constructor(
    readonly file: SourceFile,
    private readonly localNames: ReadonlyMap<string, string> = new Map(),
  ) {
    this.style = styleOf(file.text, file.program.node);
    this.text = new MagicString(file.text);
  }

  /** The name by which the file calls one of Liveseam's functions. */
  api(name: string, at: NodePath): string {
    remember(this.apiUses, name, () => []).push(at);
    return this.localNames.get(name) ?? name;
  }

  quoted(value: string): string {
    return stringIn(this.style, value);
  }

  /** As it was written. */
  sourceOf({ node }: NodePath): string {
    return this.file.text.slice(node.start!, node.end!);
  }

  /** With the edits that have been made in it. */
  editedSourceOf({ node }: NodePath): string {
    return this.text.slice(node.start!, node.end!);
  }

  isGone(path: NodePath): boolean {
    const ownEnd = this.ownEndOf(path);
    return this.gone.some(({ start, end }) => start <= path.node.start! && ownEnd <= end);
  }

  /** The white space before it, if it is the first on its line. */
  indentAt(position: number): string | undefined {
    const { text } = this.file;
    let start = position;
    while (/[ \t]/.test(text[start - 1] ?? '')) start--;
    return /^[\r\n\uFEFF]?$/.test(text[start - 1] ?? '') ? text.slice(start, position) : undefined;
  }

  /** What goes between this and one more of its kind: a line break if it has a line of its own. */
  separatorFor({ node }: NodePath): string {
    const indent = this.indentAt(node.start!);
    return indent === undefined ? ' ' : this.style.newline + indent;
  }

  private commentsIn(start: number, end: number): string[] {
    const { comments } = this.file.program.parent as t.File;
    const inside = (comments ?? []).filter((each) => start <= each.start! && each.end! <= end);
    return inside.map((each) => this.file.text.slice(each.start!, each.end!));
  }

  /** The comments, so that code can follow them at this position. */
  private keep(comments: string[], position: number): string {
    const lineBreak = this.style.newline + (this.indentAt(position) ?? '');
    return comments.map((each) => each + (each.startsWith('//') ? lineBreak : ' ')).join('');
  }

  /** Comments in the range stay, after the new text. */
  replaceRange(start: number, end: number, text: string): void {
    const comments = this.keep(this.commentsIn(start, end), end);
    this.cut(start, end, text && comments ? `${text} ${comments}` : text + comments);
  }

  /** For a range whose comments the caller has taken along. */
  cut(start: number, end: number, text = ''): void {
    this.gone.push({ start, end });
    if (start < end) this.text.update(start, end, text);
    else this.text.appendLeft(start, text);
  }

  replace({ node }: NodePath, text: string): void {
    this.replaceRange(node.start!, node.end!, text);
  }

  /** For a new text that is made of parts of the old. Comments between those parts stay, above the statement. */
  rewrite(path: NodePath, text: string): void {
    const { start, end } = path.node;
    const lost = this.commentsIn(start!, end!).filter((comment) => !text.includes(comment));
    const statement = path.getStatementParent()!;
    this.cut(start!, end!, text);
    this.text.appendLeft(statement.node.start!, this.keep(lost, statement.node.start!));
  }

  wrap({ node }: NodePath, before: string, after = ''): void {
    this.text.prependRight(node.start!, before).appendLeft(node.end!, after);
  }

  /** Makes it a call of Liveseam's function, and keeps its arguments. */
  rename(call: Call, name: string): void {
    this.replace(call.get('callee'), this.api(name, call));
  }

  dropTypeArguments({ node }: Call): void {
    const types = node.typeArguments ?? node.typeParameters;
    if (types) this.replaceRange(types.start!, types.end!, '');
  }

  /** Puts these in the place of all the arguments after `last`. */
  endArguments(last: NodePath, ...more: (string | Options)[]): void {
    const all = last.container as t.Node[];
    const entries = (options: Options): string =>
      Object.entries(options)
        .map(([key, value]) => `${key}: ${value}`)
        .join(', ');
    const added = more
      .filter((each) => Object.keys(each).length > 0)
      .map((each) => (typeof each === 'string' ? each : bracedIn(this.style, entries(each))));
    this.replaceRange(
      last.node.end!,
      all.at(-1)!.end!,
      added.map((each) => `,${this.separatorFor(last)}${each}`).join(''),
    );
  }

  /** The range with its line if nothing else is on that, and else with the spaces after it. */
  private lineAround(start: number, end: number): [number, number] {
    const indent = this.indentAt(start);
    const [rest, lineEnd] = /^[ \t]*(\r\n?|\n|$)?/.exec(this.file.text.slice(end))!;
    if (lineEnd === undefined) return [start, end + rest.length];
    return indent === undefined ? [start, end] : [start - indent.length, end + rest.length];
  }

  /** In a file without semicolons, the one that guards the next line is parsed as the end of this statement. */
  ownEndOf({ node }: NodePath): number {
    if (this.file.text[node.end! - 1] !== ';' || this.indentAt(node.end! - 1) === undefined) return node.end!;
    const { comments } = this.file.program.parent as t.File;
    const endOfText = (end: number): number => this.file.text.slice(0, end).trimEnd().length;
    let end = endOfText(node.end! - 1);
    for (const comment of (comments ?? []).toReversed())
      if (comment.end === end) end = endOfText(comment.start!);
    return end;
  }

  removeStatement(statement: NodePath, keepsComments = true): void {
    if (!statement.inList) return this.replace(statement, '{}');
    const [start, end] = this.lineAround(statement.node.start!, this.ownEndOf(statement));
    if (keepsComments) this.replaceRange(start, end, '');
    else this.cut(start, end);
  }

  /** From a list with commas. */
  removeItem(item: NodePath): void {
    const { start, end } = item.node;
    const isLast = item.getAllNextSiblings().every((each) => this.isGone(each));
    const previous = item.getAllPrevSiblings().find((each) => !this.isGone(each));
    if (isLast && previous) return this.replaceRange(previous.node.end!, end!, '');
    const comma = COMMA.exec(this.file.text.slice(end!))?.[0] ?? '';
    this.replaceRange(...this.lineAround(start!, end! + comma.length), '');
  }
}
