// Prints a syntax tree. A node that still matches its text is copied from the source. Babel's generator prints any
// other, on one line, with placeholders for the statements, list items and functions in it, which are then printed in
// turn.
//
//   The source:         const { tax } = require('./tax'), f = (a)=>a
//   Babel's generator:  const <1>, <2>, <3>;
//   The output:         const _ls_r1 = …, { tax } = …, f = (a)=>a;
import type { GeneratorOptions, types as t } from '@babel/core';
import type { Output, Segment } from './output';
import { type Fields, type ParsedTree, PLAIN_LIST, type Slot } from './parsed-tree';

export type Generate = (
  node: t.Node,
  options: GeneratorOptions,
) => { code: string; decodedMap: { mappings: Segment[][] } };

/** A node that is printed apart from its parent. */
type Part = Pick<Slot, 'key' | 'isInList' | 'node'>;

/**
 * A placeholder holds its index in the list of parts. The space before it is dropped, since the part copies its own.
 */
const PLACEHOLDER = / ?\0part(\d+)/;
/** The expressions that can stand in the place of any other without parentheses. */
const BINDS_TIGHTLY =
  /^(Identifier|Super|Import|(String|Template)Literal|JSX\w+|(Member|Call|Import|Array|Parenthesized)Expression)$/;
const ON_ONE_LINE = {
  concise: true,
  retainLines: false,
  compact: false,
  minified: false,
  sourceMaps: true,
  sourceFileName: 'source',
};

/**
 * The nodes that get a placeholder, besides the items of a list. A decorated class gets none, because Babel must see it
 * in order to put its decorators before `export`.
 */
const isPrintedApart = (node: t.Node, parent: t.Node): boolean =>
  /^((Arrow)?Function|Class)(Expression|Declaration)$|^(BlockStatement|JSXElement)$/.test(node.type) &&
  !/^JSX(Element|Fragment|Attribute)$/.test(parent.type) &&
  !(node as t.Class).decorators?.length;

/** The lists of statements and of the members of a class, where a line end may stand for a semicolon. */
const STATEMENT_LIST = /^(directives|body|consequent|cases)$/;

const holdsStatement = (place: Part | undefined): boolean =>
  !!place?.isInList && STATEMENT_LIST.test(place.key);

/**
 * Puts a template's text on one line, with `\n` for each line end. That is safe without a tag, which could read `raw`.
 */
function withEscapedLineEnds(quasi: t.TemplateElement): t.TemplateElement {
  const raw = JSON.stringify(quasi.value.cooked)
    .slice(1, -1)
    .replace(/`|\$\{/g, '\\$&');
  return { ...quasi, value: { raw } };
}

/**
 * Turns a comment into block comments that fit on one line. Each line becomes a comment of its own, because a pragma
 * such as `@jsx h` is recognised only at the end of its line or comment.
 */
const asInlineComments = ({ value }: t.Comment): t.Comment[] =>
  value
    .split(/[\n\r\u2028\u2029]+/)
    .map((line) => ({ type: 'CommentBlock', value: line.replaceAll('*/', '* /') }));

export class Printer {
  private readonly options: GeneratorOptions;
  /** The top-level statements that cannot stay on their own lines, and are printed on one line each. */
  private displaced = new Set<t.Node>();

  constructor(
    private readonly types: typeof t,
    private readonly parsed: ParsedTree,
    private readonly output: Output,
    private readonly generate: Generate,
    style: GeneratorOptions,
  ) {
    this.options = { ...style, ...ON_ONE_LINE };
  }

  printProgram(program: t.Program): void {
    this.displaced = this.findDisplaced(program.body);
    // The program is never copied whole. So a `#!` line is dropped, and the plugin's header takes its place.
    this.reprint(program);
  }

  /**
   * The output only moves down, so where hoisting has changed the order, not every statement can stay on its lines. If
   * a mock is hoisted above a function or a pinned call, that keeps its lines and the mock is displaced. If it is
   * hoisted only above imports and constants, the mock keeps its lines and those are displaced.
   */
  private findDisplaced(statements: t.Statement[]): Set<t.Node> {
    const { pins } = this.output;
    const displaced = new Set<t.Node>();
    let nextFixedLine = Infinity;
    for (const statement of statements.toReversed()) {
      let [lastLine, fixedLine] = [0, nextFixedLine];
      this.types.traverseFast(statement, (node) => {
        if (!node.loc?.start.line) return;
        lastLine = Math.max(lastLine, node.loc.start.line);
        if (
          node.loc.start.line < fixedLine &&
          (this.types.isFunction(node) || pins.has(node.start!) || pins.has(node.end!))
        )
          fixedLine = node.loc.start.line;
      });
      if (lastLine > nextFixedLine) displaced.add(statement);
      else nextFixedLine = fixedLine;
    }
    let lineReached = 0;
    for (const statement of statements) {
      if (displaced.has(statement) || !statement.loc) continue;
      if (statement.loc.start.line < lineReached) displaced.add(statement);
      else lineReached = statement.loc.end.line;
    }
    return displaced;
  }

  private offsetOf(position: { line?: number; column: number } | undefined): number | undefined {
    return position?.line ? this.output.offsetAt(position.line - 1, position.column) : undefined;
  }

  /**
   * Copies a node's text, and prints the children that have changed. Gives its end, or undefined if it cannot be
   * copied.
   */
  private copy(node: t.Node, isConstructed: boolean): number | undefined {
    const text = this.parsed.textOf(node);
    if (!text) return undefined;
    const { output } = this;
    let offset = text.start;
    let origin: number | undefined;
    for (const [index, slot] of text.slots.entries()) {
      // Spaces are part of the text in a template and between JSX tags.
      const mayHaveSpace = slot.key !== 'quasis' && slot.key !== 'children';
      const space = mayHaveSpace ? output.startOfSpaceBefore(slot.start, offset) : slot.start;
      const isStatement = holdsStatement(slot);
      output.copy(offset, space, origin);
      if (isStatement) output.skipToLineOf(space);
      if (isStatement || space < slot.start)
        output.copySpace(space, slot.start, isStatement && holdsStatement(text.slots[index - 1]));
      const leadsToNew =
        slot.key === 'callee' ? node.type === 'NewExpression' : isConstructed && slot.start === text.start;
      const isCopied = slot.node === slot.was && this.copy(slot.node, leadsToNew);
      if (!isCopied) this.fill(slot, leadsToNew);
      // `count++` needs no semicolon before a line that starts with `(`. But it does once we have rewritten it as a
      // call.
      else if (isStatement && output.endsInGeneratedText) output.write(';');
      offset = slot.end;
      // The plugin sets a lookup's end to the start of the name that it replaces. The `(` after it maps there, so that
      // a stack trace shows the call at that name.
      origin = isCopied ? undefined : this.offsetOf(slot.node.loc?.end);
    }
    output.copy(offset, text.end, origin);
    return text.end;
  }

  /**
   * Prints a new or changed child between copied text. `isConstructed` is set if it follows a `new`. It then needs
   * parentheses, since `new lookup()()` would construct the lookup.
   */
  private fill({ key, node, was, isInList }: Slot, isConstructed: boolean): void {
    const isPlainItem = isInList && PLAIN_LIST.test(key) && node.type !== 'SequenceExpression';
    const continuesChain = node.type.startsWith('Optional') && was.type.startsWith('Optional');
    const isKey = key === 'key' && node.type.endsWith('Literal');
    const bindsTightly = (BINDS_TIGHTLY.test(node.type) || continuesChain) && !isConstructed;
    const needsParentheses = this.types.isExpression(node) && !isPlainItem && !isKey && !bindsTightly;
    const placed = { ...node, loc: node.loc ?? was.loc };
    if (!needsParentheses)
      return this.reprint(placed, bindsTightly && !isPlainItem && this.types.isExpression(node));
    this.output.write('(', this.offsetOf(placed.loc?.start));
    if (!this.copy(node, false)) this.reprint(placed);
    this.output.write(')');
  }

  private printPart(part: Part): void {
    const { node, isInList } = part;
    const { output } = this;
    const needsParentheses = isInList ? node.type === 'SequenceExpression' : this.types.isExpression(node);
    const start = this.offsetOf(node.loc?.start);
    if (needsParentheses) output.write('(');
    if (start === undefined) output.setApart();
    else output.catchUpTo(start);
    const end = this.copy(node, false);
    if (end === undefined) this.reprint(node);
    else if (holdsStatement(part) && !/[;,]/.test(output.source[end - 1]!)) output.write(';');
    if (needsParentheses) output.write(')');
  }

  /**
   * A copy of the node for Babel's generator, with a placeholder for each child that is added to `parts`. Without that
   * list there are no placeholders, and the whole node is printed on one line.
   */
  private withPlaceholders(node: t.Node, parts: Part[] | undefined): t.Node {
    const leadingComments = node.leadingComments?.flatMap(asInlineComments);
    const shown: Fields = { ...node, leadingComments, innerComments: null, trailingComments: null };
    const show = (child: t.Node | null, key: string, isInList: boolean): t.Node | null => {
      if (!child) return child;
      if (!parts && child.type === 'TemplateLiteral' && key !== 'quasi')
        return this.withPlaceholders({ ...child, quasis: child.quasis.map(withEscapedLineEnds) }, parts);
      if (this.displaced.has(child)) return this.withPlaceholders(child, undefined);
      if (!parts || !child.loc || !(isInList || isPrintedApart(child, node)))
        return this.withPlaceholders(child, parts);
      return { type: 'Identifier', name: `\0part${parts.push({ node: child, key, isInList }) - 1}` };
    };
    for (const key of this.types.VISITOR_KEYS[node.type] ?? []) {
      const value = shown[key] as t.Node | t.Node[] | null;
      shown[key] = Array.isArray(value)
        ? value.map((each) => show(each, key, PLAIN_LIST.test(key)))
        : show(value, key, false);
    }
    return shown as unknown as t.Node;
  }

  private reprint(node: t.Node, mayStartStatement = false): void {
    const { output } = this;
    const parts: Part[] = [];
    // For a node from the source, the comments that stood before it there have been copied already.
    const leadingComments = node.leadingComments?.filter(({ loc }) => !loc || !node.loc);
    const shown = this.withPlaceholders({ ...node, leadingComments }, parts);
    // In a statement, Babel puts parentheses around a leading `{` or `function`.
    const root = mayStartStatement ? { type: 'ExpressionStatement', expression: shown } : shown;
    const generated = this.generate(root as t.Node, this.options);
    const code = mayStartStatement ? generated.code.slice(0, -1) : generated.code;
    // The last bracket goes on the node's last line, so that the text after it is on its own.
    const end = node.loc?.end.line !== node.loc?.start.line && this.offsetOf(node.loc?.end);
    const closing = (end && node.type !== 'JSXText' && /[)\]}];?$/.exec(code)?.[0]) || '';

    output.separateFrom(code[0]);
    // Only a template or JSX text has several lines.
    code
      .slice(0, code.length - closing.length)
      .split('\n')
      .forEach((line, index) => {
        const segments: Segment[] = [[0], ...(generated.decodedMap.mappings[index] ?? [])];
        if (index > 0) output.write('\n');
        segments.forEach(([column, , sourceLine, sourceColumn], position) => {
          const unmapped = node.loc ? null : undefined;
          const origin = sourceLine === undefined ? unmapped : output.offsetAt(sourceLine, sourceColumn!);
          this.writeWithParts(line.slice(column, segments[position + 1]?.[0]), origin, parts);
        });
      });
    if (!closing || !end) return;
    output.skipToLineOf(end);
    output.write(closing, end - 1);
  }

  private writeWithParts(text: string, origin: number | null | undefined, parts: Part[]): void {
    text.split(PLACEHOLDER).forEach((each, index) => {
      if (index % 2 === 1) this.printPart(parts[Number(each)]!);
      // Babel maps a separator to the start of its parent. It belongs with the part before it.
      else this.output.write(each, index === 0 && /[^,; ]/.test(each) ? origin : undefined);
    });
  }
}
