// Changes a file's text in place. All that it is not told to change stays, byte for byte.
import type { NodePath, types as t } from '@babel/core';
import MagicString from 'magic-string';
import { bracedIn, stringIn, type Style, styleOf } from '../../source/style';
import type { SourceFile } from '../read/source-file';
import { type Call, declarerOf, statementOf } from '../read/syntax';

/** Option names, and their values as code. */
export type Options = Record<string, string>;

/** With the white space and the comments before it. */
const COMMA = /^(\s|\/\*((?!\*\/)[^])*\*\/|\/\/.*[\r\n])*,/;

export class Editor {
  readonly style: Style;
  readonly text: MagicString;
  /** Liveseam's functions that the edits call. */
  readonly apiUses = new Set<string>();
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
  api(name: string): string {
    this.apiUses.add(name);
    return this.localNames.get(name) ?? name;
  }

  quoted(value: string): string {
    return stringIn(this.style, value);
  }

  /** As it was written. */
  sourceOf({ node }: { node: t.Node }): string {
    return this.file.text.slice(node.start!, node.end!);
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
    const whole = text && comments ? `${text} ${comments}` : text + comments;
    this.gone.push({ start, end });
    if (start < end) this.text.update(start, end, whole);
    else this.text.appendLeft(start, whole);
  }

  replace({ node }: NodePath, text: string): void {
    this.replaceRange(node.start!, node.end!, text);
  }

  wrap({ node }: NodePath, before: string, after = ''): void {
    this.text.prependRight(node.start!, before).appendLeft(node.end!, after);
  }

  /** Makes it a call of Liveseam's function. It keeps its arguments, but not its type arguments. */
  rename(call: Call, name: string): void {
    const { callee, typeArguments, typeParameters } = call.node;
    this.replaceRange(callee.start!, (typeArguments ?? typeParameters ?? callee).end!, this.api(name));
  }

  /** Puts the options, if there are any, in the place of all the arguments after `last`. */
  endArguments(last: NodePath, options: Options): void {
    const entries = Object.entries(options).map(([key, value]) => `${key}: ${value}`);
    const added =
      entries.length > 0 ? `,${this.separatorFor(last)}${bracedIn(this.style, entries.join(', '))}` : '';
    this.replaceRange(last.node.end!, (last.container as t.Node[]).at(-1)!.end!, added);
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

  /** A hook that would be left empty goes too. */
  removeStatement(statement: NodePath): void {
    const hook = statement.parentPath!.parentPath!;
    const isAll = [...statement.getAllPrevSiblings(), ...statement.getAllNextSiblings()].every((each) =>
      this.isGone(each),
    );
    const around = isAll && /^(before|after)/.test(declarerOf(hook) ?? '') && statementOf(hook.parentPath!);
    if (around) return this.removeStatement(around);
    if (!statement.inList) return this.replace(statement, '{}');
    const [start, end] = this.lineAround(statement.node.start!, this.ownEndOf(statement));
    // A blank line that set it apart at the top of a block has lost its purpose.
    const blank = statement.key === 0 ? /^[ \t]*\r?\n/.exec(this.file.text.slice(end))?.[0] : undefined;
    this.replaceRange(start, end + (statement.parent.type === 'Program' ? 0 : (blank?.length ?? 0)), '');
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
