// The output of one file, put together from copies of its source and from generated text, and the map of that output.
import type { types as t } from '@babel/core';

/** One mapping of a source map, decoded. With only a column, the output from there on maps to nothing. */
export type Segment = [column: number] | [column: number, source: number, line: number, sourceColumn: number];

interface Piece {
  text: string;
  /** The offset in the source that it maps to. Null maps to nothing, and undefined to what the piece before it does. */
  origin?: number | null;
  /** The text is copied from the source, so each of its tokens maps to its own place there. */
  isCopy?: boolean;
}

/** The piece of comments and spaces that holds the last line break. `moveToColumnOf` may move it further on. */
interface LineBreak {
  pieceIndex: number;
  /**
   * What takes its place if it moves: a space, or between two statements a semicolon, which the break may have implied.
   */
  replacement: string;
}

const LINE_END = /(\r\n|[\n\r\u2028\u2029])/g;
const WORD_CHARACTER = /[$\\\p{ID_Continue}]/u;
/** Matches a line end, which it captures, or a word, or any other character but a space. */
const TOKEN = /(\r\n|[\n\r\u2028\u2029])|[\w$\u0080-\u2027\u202a-\uffff]+|\S/g;
/** A statement that starts with one of these would continue the one before it, if that has no semicolon. */
const CONTINUES_STATEMENT = /^[([`*/<+-]/;

function countLineEnds(text: string): number {
  let count = 0;
  while (LINE_END.test(text)) count++;
  return count;
}

export class Output {
  private readonly pieces: Piece[] = [];
  private readonly lineStarts = [0];
  private readonly commentStartsByEnd: Map<number, number>;
  /** The line of the output that is being written. Lines count from 0 in this class. */
  private line = 0;
  private lastCharacter = '';
  private lineBreak: LineBreak | undefined;
  private followsStatement = false;
  private isUnmapped = false;
  private endOfLastSpace = -1;

  constructor(
    readonly source: string,
    private readonly comments: t.Comment[],
    /** The offsets in the source that must keep their column: see pinned-calls.ts. */
    readonly pins: Set<number>,
    private readonly setsUnmappedApart: boolean,
  ) {
    while (LINE_END.test(source)) this.lineStarts.push(LINE_END.lastIndex);
    // A line comment is never copied without the line end that closes it.
    const endOf = ({ type, end }: t.Comment): number => (type === 'CommentLine' ? end! + 1 : end!);
    this.commentStartsByEnd = new Map(comments.map((comment) => [endOf(comment), comment.start!]));
  }

  /** The offset of a position in the source. */
  offsetAt(line: number, column: number): number | undefined {
    return line < this.lineStarts.length ? this.lineStarts[line]! + column : undefined;
  }

  private lineAt(offset: number): number {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Goes back from this offset over comments and spaces, but not beyond `limit`, and gives the offset reached. */
  startOfSpaceBefore(offset: number, limit: number): number {
    for (;;) {
      const isSpace = /\s/.test(this.source[offset - 1] ?? '');
      const start = this.commentStartsByEnd.get(offset) ?? (isSpace ? offset - 1 : -1);
      if (start < limit) return offset;
      offset = start;
    }
  }

  private add(piece: Piece): void {
    const { text } = piece;
    if (text === '') return;
    const lineEnds = countLineEnds(text);
    this.line += lineEnds;
    if (lineEnds > 0) this.lineBreak = undefined;
    if (lineEnds > 0 || piece.origin !== undefined) this.isUnmapped = piece.origin === null;
    this.pieces.push(piece);
    this.lastCharacter = text.at(-1)!;
    this.followsStatement = false;
  }

  get endsInGeneratedText(): boolean {
    return !this.pieces.at(-1)?.isCopy;
  }

  /** Adds a space if text that starts with `first` would join the last word, as a lookup would in `return"a"`. */
  separateFrom(first = ''): void {
    if (WORD_CHARACTER.test(first) && WORD_CHARACTER.test(this.lastCharacter)) this.add({ text: ' ' });
  }

  write(text: string, origin?: number | null): void {
    if (this.followsStatement && CONTINUES_STATEMENT.test(text)) this.add({ text: ';' });
    this.add({ text, origin });
  }

  /** Copies a range of the source. If it starts with a call's `(`, that one character maps to `origin`. */
  copy(start: number, end: number, origin = start): void {
    if (start >= end) return;
    if (this.pins.has(start)) this.moveToColumnOf(start);
    if (this.lastCharacter !== this.source[start - 1]) this.separateFrom(this.source[start]);
    if (origin !== start && this.source[start] === '(') this.add({ text: this.source[start++]!, origin });
    this.add({ text: this.source.slice(start, end), origin: start, isCopy: true });
  }

  /** Adds the empty lines that bring the output to the line of this offset, unless it is there or beyond. */
  skipToLineOf(offset: number): void {
    this.add({ text: '\n'.repeat(Math.max(this.lineAt(offset) - this.line, 0)) });
  }

  /**
   * Starts a new line, if the host wants unmapped text on lines of its own. Call it before and after such text. The
   * line is not counted, or we would seem to be ahead of the source, and would join later lines to get back.
   */
  setApart(): void {
    if (this.setsUnmappedApart) this.pieces.push({ text: '\n' });
  }

  /** Copies comments and spaces. */
  copySpace(start: number, end: number, isBetweenStatements: boolean): void {
    if (this.isUnmapped) this.setApart();
    const lineBefore = this.line;
    this.add({ text: this.source.slice(start, end), origin: start, isCopy: true });
    if (this.line > lineBefore)
      this.lineBreak = { pieceIndex: this.pieces.length - 1, replacement: isBetweenStatements ? ';' : ' ' };
    this.followsStatement = isBetweenStatements;
    this.endOfLastSpace = end;
  }

  /** Adds the line breaks and the comments that come before this offset, unless the output is already past its line. */
  catchUpTo(offset: number): void {
    if (offset === this.endOfLastSpace) return;
    const start = this.startOfSpaceBefore(offset, this.lineStarts[this.line] ?? Infinity);
    this.skipToLineOf(start);
    this.copySpace(start, offset, false);
  }

  /**
   * Makes the next character land in the column that it has in the source. The code so far on this line moves to the
   * end of the line above, and spaces take its place.
   */
  private moveToColumnOf(offset: number): void {
    if (!this.lineBreak || this.line !== this.lineAt(offset)) return;
    const { pieceIndex, replacement } = this.lineBreak;
    const [space, ...rest] = this.pieces.slice(pieceIndex).map(({ text }) => text);
    const indent = space!.split(LINE_END).at(-1)!.length;
    const wanted = offset - this.lineStarts[this.line]!;
    if (indent + rest.join('').length === wanted) return;
    this.pieces[pieceIndex] = { text: replacement };
    this.pieces.push({ text: space! + ' '.repeat(Math.max(wanted - indent, 0)) });
    this.lastCharacter = ' ';
    this.lineBreak = undefined;
  }

  /**
   * V8 reports a range for the whole script, and coverage tools drop a range unless both of its ends are mapped.
   * Without us they count that range if the source has no map of its own, so `mapsBothEnds` is set for such a source.
   */
  finish(mapsBothEnds: boolean, stringEnds: Map<number, number>): { code: string; mappings: Segment[][] } {
    // The output ends on the source's last line, and not in a line comment, so that a map's comment can follow there.
    const end = this.source.trimEnd().length;
    const last = this.comments.at(-1);
    this.catchUpTo(last?.type === 'CommentLine' && last.end! >= end ? last.start! : end);

    const mappings: Segment[][] = [[]];
    let column = 0;
    let lastOrigin: number | null | undefined;
    const map = (at: number, origin: number | null): void => {
      // A mapping holds until the next one on its line, so a repeat would say nothing.
      if (origin === lastOrigin && mappings.at(-1)!.length > 0) return;
      lastOrigin = origin;
      const line = origin === null ? 0 : this.lineAt(origin);
      mappings.at(-1)!.push(origin === null ? [at] : [at, 0, line, origin - this.lineStarts[line]!]);
    };
    // Node goes through every character of every map in each process. So a comment has one mapping, at its start, and a
    // string has one at each quote.
    const skipsTo = new Map(this.comments.map(({ start, end }) => [start, end!]));
    for (const [start, end] of stringEnds) skipsTo.set(start, end - 1);
    for (const { text, origin, isCopy } of this.pieces) {
      if (origin !== undefined) map(column, origin);
      let resumesAt = 0;
      // Not `matchAll`, which copies the pattern for each piece.
      for (let found; (found = (isCopy ? TOKEN : LINE_END).exec(text));) {
        const { index } = found;
        if (isCopy && index >= resumesAt) {
          if (index > 0) map(column + index, origin! + index);
          resumesAt = (skipsTo.get(origin! + index) ?? 0) - origin!;
        }
        if (found[1] === undefined) continue;
        mappings.push([]);
        column = -(index + found[0].length);
      }
      column += text.length;
    }
    if (this.pieces[0]?.origin === null) mappings[0]!.splice(0, 1, [0, 0, 0, 0], [1]);
    map(column, mapsBothEnds ? Math.max(end - 1, 0) : end);
    if (mapsBothEnds) {
      // Node adds two lines to a file whose types it strips, and the script's range then ends there.
      const lastSegment = mappings.at(-1)!.at(-1)!.with(0, 0) as Segment;
      mappings.push([lastSegment], [lastSegment]);
    }
    return { code: this.pieces.map(({ text }) => text).join(''), mappings };
  }
}
