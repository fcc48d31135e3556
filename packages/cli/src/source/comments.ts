// Where new code goes, so that each comment stays with the code that it is about.
import type { types as t } from '@babel/core';

/** A comment of this kind is about the file, and must stay at its top. */
const FILE_HEADER =
  /@(jest|vitest|jsx|flow|ts-(no)?check|format|file|module)|eslint-(env|disable(?!-))|<reference|\bglobal |copyright|licen[cs]e/i;

/** Above the first statement and the comments that belong to it, as `@type` does. */
export function topOfCode(text: string, first: t.Statement): number {
  let start = first.start!;
  for (const comment of (first.leadingComments ?? []).toReversed()) {
    const isApart = /\n\s*\n/.test(text.slice(comment.end!, start));
    const endsALine = /[^\s\uFEFF][ \t]*$/.test(text.slice(0, comment.start!));
    if (isApart || endsALine || FILE_HEADER.test(comment.value)) break;
    start = comment.start!;
  }
  return start;
}

/** Undefined if more than a comment follows the offset in its line. */
export function endOfLine(text: string, offset: number): number | undefined {
  const rest = /^[ \t]*(\/\/[^\r\n]*|\/\*.*?\*\/[ \t]*)?(?=[\r\n]|$)/.exec(text.slice(offset));
  return rest ? offset + rest[0].length : undefined;
}
