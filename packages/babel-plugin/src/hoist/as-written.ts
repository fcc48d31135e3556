// Hoisting reads what the user meant from the form of their statements. Where another compiler has had the file
// first, this shows it in that form for as long as hoisting takes.
//
//   const api_1 = require('liveseam');                const { fn } = require('liveseam');
//   exports.query = (cov().s[0]++, (0, api_1.fn)());  →  let query = fn();
//
// Each node is changed in place and keeps its identity, so it can be changed back wherever it has been moved.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import { group } from '../collections';
import type { Compilation } from '../compilation';
import { declaration, declarator, identifier, keyOf, property, statement } from '../nodes';
import { doesNothing, helperOf, onlyHandsOn, outermostValue } from '../read/compiled-shapes';
import { findReferences, type References } from '../read/find-references';
import { readCommonJsExports } from '../read/read-commonjs-exports';
import { type ConvertedImport, isConverted, readConvertedImports } from '../read/read-converted-imports';
import { isRunner, mayLoadRunner } from '../read/test-runners';
import { setBody } from './split-statements';

function overwrite(node: t.Node, contents: object): void {
  for (const key of Object.keys(node)) delete (node as unknown as Record<string, unknown>)[key];
  Object.assign(node, contents);
}

class Disguise {
  private readonly undos: (() => void)[] = [];
  private readonly taken = new Set<string>();

  constructor(private readonly compilation: Compilation) {}

  /** `shown` gets whatever is done to the node meanwhile, for when it is a part of the real one. */
  private show(node: t.Node, shown: t.Node): void {
    const real = { ...node };
    overwrite(node, { ...shown, loc: shown.loc ?? real.loc });
    this.undos.push(() => {
      overwrite(shown, { ...node });
      overwrite(node, real);
    });
  }

  /** The user's own name if no one else has it, since errors show it. */
  private nameFor(wanted: string, owner: string, uses: NodePath[]): string {
    const { program, t: types } = this.compilation;
    const isFree =
      !this.taken.has(wanted) &&
      !program.scope.hasGlobal(wanted) &&
      !uses.some(({ scope }) => scope.getBinding(wanted));
    const name = isFree && types.isValidIdentifier(wanted) ? wanted : `${owner}.${wanted}`;
    this.taken.add(name);
    return name;
  }

  showImport({ declarator: variable, call, specifier, names, wholes }: ConvertedImport): void {
    if (!variable) return;
    const whole = identifier(variable.id.name);
    if (wholes.length > 0 && (names.length === 0 || !(isOurs(specifier) || isRunner(specifier))))
      return this.show(variable, declarator(whole, call));
    const locals = new Map<string, string>();
    for (const [name, taken] of group(names, (each) => [each.name])) {
      const uses = taken.map(({ path }) => path);
      const local = this.nameFor(name, whole.name, uses);
      locals.set(name, local);
      for (const { node } of uses) this.show(node, identifier(local));
    }
    const properties: t.ObjectPattern['properties'] = [
      ...[...locals].map(([name, local]) => property(name, identifier(local))),
      { type: 'RestElement', argument: whole },
    ];
    this.show(variable, {
      type: 'VariableDeclarator',
      id: { type: 'ObjectPattern', properties },
      init: call,
    });
  }

  /** tsc keeps an `export const` nowhere but on `exports`. */
  showExports(references: References): void {
    const { members } = readCommonJsExports(references);
    const used = members.filter(({ parent }) => !declaresNames(parent));
    for (const [name, uses] of group(used, ({ node }) => [keyOf(node)!])) {
      const local = this.nameFor(name, 'exports', uses);
      const first = uses.find(isAssignedAtTop)?.parentPath;
      for (const { node, parent, parentPath, key } of uses.filter((use) => use.parentPath !== first)) {
        // Babel has a variable too: `const a = exports.a = value`.
        const isBeside =
          key === 'left' &&
          parent.type === 'AssignmentExpression' &&
          outermostValue(parentPath).key === 'init';
        if (isBeside) this.show(parent, parent.right);
        else this.show(node, identifier(local));
      }
      if (!first) continue;
      const { right } = first.node as t.AssignmentExpression;
      this.show(first.parent, declaration('let', [declarator(identifier(local), right)]));
    }
  }

  /** Counters, `(0, callee)`, and `__name(value, 'name')` where that helper stays on top. */
  hideAdditions(isConverted: boolean): void {
    const nodes: t.Node[] = [];
    this.compilation.t.traverseFast(this.compilation.program.node, (node) => void nodes.push(node));
    // Inner ones first, since an outer one takes their place as they are then.
    for (const node of nodes.reverse()) {
      if (node.type === 'ExpressionStatement' && doesNothing(node))
        this.show(node, { type: 'EmptyStatement' });
      else if (onlyHandsOn(node)) this.show(node, (node as t.SequenceExpression).expressions.at(-1)!);
      else if (isConverted && helperOf(node) === 'name')
        this.show(node, (node as t.CallExpression).arguments[0]!);
    }
  }

  takeOff(): void {
    for (const undo of this.undos.reverse()) undo();
  }
}

const isAssignedAtTop = ({ key, parentPath: outer }: NodePath): boolean =>
  key === 'left' &&
  outer!.isAssignmentExpression({ operator: '=' }) &&
  outer.parentPath.isExpressionStatement() &&
  outer.parentPath.parentPath.isProgram();

/** `exports.a = exports.b = void 0`, at the top. */
const declaresNames = (node: t.Node): boolean =>
  node.type === 'AssignmentExpression' &&
  ((node.right as t.UnaryExpression).operator === 'void' || declaresNames(node.right));

/** `exports.a = 1, exports.b = 2;` was two declarations, and a factory may need only one. */
function splitSequences({ program }: Compilation): void {
  const partsOf = (node: t.Statement): t.Statement[] =>
    node.type === 'ExpressionStatement' && node.expression.type === 'SequenceExpression'
      ? node.expression.expressions.map((each) => ({ ...statement(each), loc: each.loc }))
      : [node];
  setBody(program, program.node.body.flatMap(partsOf));
}

export function whileAsWritten(compilation: Compilation, work: (isConverted: boolean) => void): void {
  const { program, file } = compilation;
  const code = file.code || 'liveseam';
  const converted = (code.includes('liveseam') || mayLoadRunner(code)) && isConverted(compilation);
  if (!converted && !(code.includes('liveseam') && /\bcov_\w+\(/.test(code))) return work(false);

  const disguise = new Disguise(compilation);
  if (converted) {
    splitSequences(compilation);
    const references = findReferences(compilation, () => true);
    for (const each of readConvertedImports(compilation, references)) disguise.showImport(each);
    disguise.showExports(references);
  }
  disguise.hideAdditions(converted);
  program.scope.crawl();
  work(converted);
  disguise.takeOff();
  program.scope.crawl();
}
