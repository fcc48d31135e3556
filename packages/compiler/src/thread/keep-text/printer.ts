// Prints a syntax tree. A node that still matches its text is copied from the source. Babel's generator prints any other,
// on one line, with placeholders for the statements, list items and functions in it, which are then printed in turn.
//
//   const { tax } = require('./tax'), f = (a)=>a  →  const <1>, <2>, <3>;  →  const _ls_r1 = …, { tax } = …, f = (a)=>a;
import type { GeneratorOptions, types as t } from '@babel/core';
import type { Output, Segment } from './output';
import { type Fields, type ParsedTree, PLAIN_LIST, type Slot } from './parsed-tree';

export type Generate = (
  node: t.Node,
  options: GeneratorOptions,
) => { code: string; decodedMap: { mappings: Segment[][] } };

/** A node that is printed apart from its parent. */
type Part = Pick<Slot, 'key' | 'isInList' | 'node'>;

/** A placeholder holds its number in the list of parts. The part brings its own space. */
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

/** Besides the items of a list. Babel must see a decorated class, to put its decorators before `export`. */
const isPrintedApart = (node: t.Node, parent: t.Node): boolean =>
  /^((Arrow)?Function|Class)(Expression|Declaration)$|^(BlockStatement|JSXElement)$/.test(node.type) &&
  !/^JSX(Element|Fragment|Attribute)$/.test(parent.type) &&
  !(node as t.Class).decorators?.length;

/** The lists of statements and of the members of a class, where a line end may stand for a semicolon. */
const STATEMENT_LIST = /^(directives|body|consequent|cases)$/;

const holdsStatement = (place: Part | undefined): boolean =>
  !!place?.isInList && STATEMENT_LIST.test(place.key);

/** For a template with no tag, which never sees how its text was spelt. */
function withEscapedLineEnds(quasi: t.TemplateElement): t.TemplateElement {
  const raw = JSON.stringify(quasi.value.cooked)
    .slice(1, -1)
    .replace(/`|\$\{/g, '\\$&');
  return { ...quasi, value: { raw } };
}

/** A comment that takes no line of its own for each line of the original, since `@jsx` must end its comment. */
const asInlineComments = ({ value }: t.Comment): t.Comment[] =>
  value
    .split(/[\n\r\u2028\u2029]+/)
    .map((line) => ({ type: 'CommentBlock', value: line.replaceAll('*/', '* /') }));

export class Printer {
  private readonly options: GeneratorOptions;
  /** The top-level statements that give up their lines. */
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
    // The plugin's header takes the place of a `#!` line.
    this.reprint(program);
  }

  /**
   * Lines cannot be taken back, so where hoisting has changed the order, some statements lose theirs. A function keeps its
   * lines before a mock that has passed it, and the mock keeps its own before the imports and constants that it has passed.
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

  /** Gives the offset at which the node's text ends. Undefined for a node that cannot be copied. */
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
      // A line that starts with `(` ends the statement `count++`, but would go on with a call in its place.
      else if (isStatement && output.endsInGeneratedText) output.write(';');
      offset = slot.end;
      // The plugin ends a lookup where its name starts, so that the call after it is reported there.
      origin = isCopied ? undefined : this.offsetOf(slot.node.loc?.end);
    }
    output.copy(offset, text.end, origin);
    return text.end;
  }

  /** Prints a new or changed child between copied text. `isConstructed`: a call in it would take the `new` for itself. */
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

  /** A copy of the node for the generator. Its parts go into `parts`. Without that list, all of it takes one line. */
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
    // The comments before a position in the source have been copied.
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
