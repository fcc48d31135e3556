// Hoisting works out what the user meant from the form of their statements. If another compiler has converted or
// instrumented the file, this temporarily changes its output (left) back to something like the user's code (right).
//
//   const api_1 = require('liveseam');                   const { fn } = require('liveseam');
//   exports.query = (cov().s[0]++, (0, api_1.fn)());  →  let query = fn();
//
// Each node is overwritten in place and keeps its identity, so it can be restored wherever hoisting has moved it.
import type { NodePath, types as t } from '@babel/core';
import { group } from '../collections';
import { type Compilation, nodesIn } from '../compilation';
import { declaration, declarator, expressionOf, identifier, keyOf, property } from '../nodes';
import { doesNothing, helperOf, isGeneratedSequence, outermostValue } from '../read/compiled-shapes';
import { findReferences, type References } from '../read/find-references';
import { readCommonJsExports } from '../read/read-commonjs-exports';
import { type ConvertedImport, isConverted, readConvertedImports } from '../read/read-converted-imports';
import { isApiOrRunner, mayLoadRunner } from '../read/specifiers';
import { setBody, statementInPlaceOf } from './split-statements';

function overwrite(node: t.Node, contents: object): void {
  for (const key of Object.keys(node)) delete (node as unknown as Record<string, unknown>)[key];
  Object.assign(node, contents);
}

class TemporaryEdits {
  private readonly undos: (() => void)[] = [];
  private readonly taken = new Set<string>();

  constructor(private readonly compilation: Compilation) {}

  /**
   * Makes `node` look like `shown` until `undo`. `shown` may be a child of the real node, so any changes that hoisting
   * makes meanwhile are copied back to it.
   */
  private show(node: t.Node, shown: t.Node): void {
    const real = { ...node };
    overwrite(node, { ...shown, loc: shown.loc ?? real.loc });
    this.undos.push(() => {
      overwrite(shown, { ...node });
      overwrite(node, real);
    });
  }

  /** A variable name for an import or an export. Errors show it, so it is the user's own name if that is still free. */
  private nameFor(wanted: string, owner: string, uses: NodePath[]): string {
    const { program, t: types } = this.compilation;
    const isBound = uses.some(({ scope }) => scope.getBinding(wanted));
    const isFree = !isBound && !this.taken.has(wanted) && !program.scope.hasGlobal(wanted);
    const name = isFree && types.isValidIdentifier(wanted) ? wanted : `${owner}.${wanted}`;
    this.taken.add(name);
    return name;
  }

  /** Shows `a_1.name` as `name`, and the declaration of `a_1` as `const { name, ...a_1 } = require(…)`. */
  showImport({ declarator: variable, call, specifier, names, wholeReads }: ConvertedImport): void {
    if (!variable) return;
    const whole = identifier(variable.id.name);
    if (wholeReads.length > 0 && (names.length === 0 || !isApiOrRunner(specifier)))
      return this.show(variable, declarator(whole, call));
    const properties: t.ObjectPattern['properties'] = [];
    for (const [name, taken] of group(names, (each) => [each.name])) {
      const uses = taken.map(({ path }) => path);
      const local = this.nameFor(name, whole.name, uses);
      properties.push(property(name, identifier(local)));
      for (const { node } of uses) this.show(node, identifier(local));
    }
    properties.push({ type: 'RestElement', argument: whole });
    this.show(variable, declarator({ type: 'ObjectPattern', properties }, call));
  }

  /** Shows `exports.name` as a variable, because tsc compiles an `export const` to nothing else. */
  showExports(references: References): void {
    const { members } = readCommonJsExports(references);
    const used = members.filter(({ parent }) => !declaresNames(parent));
    for (const [name, uses] of group(used, ({ node }) => [keyOf(node)!])) {
      const local = this.nameFor(name, 'exports', uses);
      const first = uses.find(isAssignedAtTop)?.parentPath;
      for (const { node, parent, parentPath, key } of uses.filter((use) => use.parentPath !== first)) {
        // Babel keeps the variable too: `const a = exports.a = value` is shown as `const a = value`.
        const isAssigned = key === 'left' && parent.type === 'AssignmentExpression';
        if (isAssigned && outermostValue(parentPath).key === 'init') this.show(parent, parent.right);
        else this.show(node, identifier(local));
      }
      if (!first) continue;
      const { right } = first.node as t.AssignmentExpression;
      this.show(first.parent, declaration('let', [declarator(identifier(local), right)]));
    }
  }

  /**
   * Hides coverage counters, the `0` in `(0, callee)`, and esbuild's `__name(value, 'name')`. The last only in a
   * converted file, where the helper's declaration stays at the top.
   */
  hideAdditions(isConverted: boolean): void {
    // Children come first, because a parent is replaced by a copy of its child as it is at that moment.
    for (const node of nodesIn(this.compilation, this.compilation.program.node).reverse()) {
      if (node.type === 'ExpressionStatement' && doesNothing(node))
        this.show(node, { type: 'EmptyStatement' });
      else if (isGeneratedSequence(node)) this.show(node, (node as t.SequenceExpression).expressions.at(-1)!);
      else if (isConverted && helperOf(node) === 'name')
        this.show(node, (node as t.CallExpression).arguments[0]!);
    }
  }

  undo(): void {
    for (const undo of this.undos.reverse()) undo();
  }
}

const isAssignedAtTop = ({ key, parentPath: outer }: NodePath): boolean =>
  key === 'left' &&
  outer!.isAssignmentExpression({ operator: '=' }) &&
  outer.parentPath.isExpressionStatement() &&
  outer.parentPath.parentPath.isProgram();

/** Whether a node is in `exports.a = exports.b = void 0`, with which compilers declare the export names ahead. */
const declaresNames = (node: t.Node): boolean =>
  node.type === 'AssignmentExpression' &&
  ((node.right as t.UnaryExpression).operator === 'void' || declaresNames(node.right));

/** `exports.a = 1, exports.b = 2;` was two declarations, and a factory may need only one. */
function splitSequences({ program }: Compilation): void {
  const partsOf = (node: t.Statement): t.Statement[] => {
    const value = expressionOf(node);
    return value?.type === 'SequenceExpression' ? value.expressions.map(statementInPlaceOf) : [node];
  };
  setBody(program, program.node.body.flatMap(partsOf));
}

export function whileAsWritten(compilation: Compilation, work: (isConverted: boolean) => void): void {
  const { program, file } = compilation;
  const code = file.code || 'liveseam';
  const converted = (code.includes('liveseam') || mayLoadRunner(code)) && isConverted(compilation);
  if (!converted && !(code.includes('liveseam') && /\bcov_\w+\(/.test(code))) return work(false);

  const edits = new TemporaryEdits(compilation);
  if (converted) {
    splitSequences(compilation);
    const references = findReferences(compilation, () => true);
    for (const each of readConvertedImports(compilation, references)) edits.showImport(each);
    edits.showExports(references);
  }
  edits.hideAdditions(converted);
  program.scope.crawl();
  work(converted);
  edits.undo();
  program.scope.crawl();
}
