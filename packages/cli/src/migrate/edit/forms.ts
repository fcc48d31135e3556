// Changes of form that several conversions need.
import type { NodePath, types as t } from '@babel/core';
import { statementOf, valueOfMember } from '../read/syntax';
import type { Editor } from './editor';

/** exports  →  () => exports */
export function makeFactoryOf(editor: Editor, value: NodePath): void {
  const needsParentheses = editor.sourceOf(value).startsWith('{');
  editor.wrap(value, needsParentheses ? '() => (' : '() => ', needsParentheses ? ')' : '');
}

/** From its first member to its last, if it is an object literal that has some. */
function membersRange({ node }: NodePath): { start: number; end: number } | undefined {
  const members = node.type === 'ObjectExpression' ? node.properties : [];
  return members[0] && { start: members[0].start!, end: members.at(-1)!.end! };
}

/** key: { a, b }  →  a, b      key: value  →  ...value */
export function spreadInPlaceOf(editor: Editor, member: NodePath): void {
  const value = valueOfMember(member);
  const range = membersRange(value);
  editor.replaceRange(member.node.start!, range?.start ?? value.node.start!, range ? '' : '...');
  if (range) editor.replaceRange(range.end, member.node.end!, '');
}

/** Makes one argument of two that follow each other:  { a }, { b }  →  { a, b } */
export function joinObjects(editor: Editor, first: NodePath, second: NodePath): void {
  const [one, other] = [membersRange(first), membersRange(second)];
  const separator = other ? editor.separatorFor((second.get('properties') as NodePath[])[0]!) : ' ';
  if (!one) editor.wrap(first, '{ ...');
  editor.replaceRange(
    one?.end ?? first.node.end!,
    other?.start ?? second.node.start!,
    `,${separator}${other ? '' : '...'}`,
  );
  if (!other) editor.wrap(second, '', ' }');
}

/** The text of a part that moves to a line with another indentation. Inside a template, that is part of the value. */
export function reindented(editor: Editor, text: string, from: NodePath, to: NodePath): string {
  const [old, next] = [from, to].map(({ node }) => editor.indentAt(node.start!));
  return text.includes('`') || old === undefined ? text : text.replaceAll(`\n${old}`, `\n${next ?? ''}`);
}

/** name() {}  →  function () {} */
export function asFunction(editor: Editor, { node }: NodePath<t.ObjectMethod>): string {
  const rest = editor.text.slice(node.key.end!, node.end!).replace(/^\s*\]?\s*/, '');
  return `${node.async ? 'async ' : ''}function${node.generator ? '*' : ''} ${rest}`;
}

/** The call is a statement, or an arrow function's whole body. */
export function addStatementsAfter(editor: Editor, call: NodePath, expressions: string[]): void {
  if (expressions.length === 0) return;
  const statement = statementOf(call);
  if (!statement?.inList) return editor.wrap(statement ?? call, '{ ', `; ${expressions.join('; ')}; }`);
  const separator = editor.separatorFor(statement);
  const end = separator === ' ' ? ';' : editor.style.semicolon;
  editor.wrap(call, '', expressions.map((each) => end + separator + each).join(''));
}

/** Takes a statement, with the edits in it, out of a top-level one and puts it above that. */
export function moveAbove(editor: Editor, statement: NodePath, top: NodePath): void {
  const [start, end] = [statement.node.start!, editor.ownEndOf(statement)];
  const moved = reindented(editor, editor.text.slice(start, end), statement, top);
  // Takes out what the edits have added to it as well.
  editor.text.remove(start, end);
  editor.removeStatement(statement, false);
  const comments = (top.node.leadingComments ?? []).filter(
    ({ start }) => editor.indentAt(start!) !== undefined && top.key !== 0,
  );
  editor.text.appendLeft((comments[0] ?? top.node).start!, moved + editor.style.newline);
}
