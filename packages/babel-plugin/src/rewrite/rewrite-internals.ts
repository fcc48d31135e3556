// For the option `internals`: makes a lookup of each top-level name that is not exported. A getter would be a function,
// which coverage tools count, so the module tells its lookup of each value that the variable gets.
//
//   let count = 0;   →  let count = 0, _ls_i1 = _ls$count.wrote(0, count);
//   show(count)      →  show(_ls$count.read(count))
//   count++          →  _ls$count.wrote((count = _ls$count.read(count), count++), count)
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, generated, lookupOf } from '../compilation';
import {
  assign,
  call,
  declarator,
  identifier,
  literal,
  member,
  nodeAt,
  statement,
  swap,
  topLevelBlocks,
} from '../nodes';
import { helperOf, outermostValue } from '../read/compiled-shapes';
import type { Reference, References } from '../read/find-references';
import type { CommonJsTables } from '../read/read-commonjs';
import type { Binding } from '../read/read-module';
import { readsOf } from './rewrite-bindings';
import { type Lookup, readerOf, rewriteReference } from './rewrite-reference';

interface Inputs {
  references: References;
  /** This is added to. */
  lookups: Map<string, Binding>;
  /** The output keeps ES module syntax. */
  native: boolean;
  commonJs: CommonJsTables | undefined;
}

const WRITES = /^(VariableDeclarator|(Assignment|Update)Expression|For(In|Of)Statement|UnaryExpression)$/;

const callsHelper = (path: NodePath): boolean => {
  const { key, parent } = outermostValue(path);
  return key === 'callee' && helperOf(parent) !== undefined;
};

const NOWHERE = { line: undefined, column: undefined };

/** Vitest counts each statement and initialiser that the source map places. Babel would place ours after the last. */
const unmapped = <Node extends t.Node>(node: Node): Node => ({
  ...node,
  loc: { start: NOWHERE, end: NOWHERE },
});

class InternalsRewriter {
  private declarators = 0;
  /** Node reads the values of exports as they are written, to learn a CommonJS file's names. */
  private readonly defining: Set<t.Node>;

  constructor(
    private readonly compilation: Compilation,
    private readonly inputs: Inputs,
  ) {
    const atLoad = inputs.commonJs?.exports.definitions.filter(({ scope }) => scope.path.isProgram());
    this.defining = new Set(atLoad?.map(({ value }) => value));
  }

  private lookupFor(name: string): Lookup {
    return { variable: lookupOf(this.compilation, name), through: this.inputs.native ? 'at' : undefined };
  }

  private ask(name: string, method: 'read' | 'wrote', ...first: t.Expression[]): t.Expression {
    const reader = readerOf(this.compilation, this.lookupFor(name), undefined);
    return call(member(reader, method), ...first, identifier(name));
  }

  private tell(name: string): t.Expression {
    return this.ask(name, 'wrote', literal(0));
  }

  tellInStatement(name: string): t.Statement {
    return unmapped(statement(this.tell(name)));
  }

  private tellInLoop({ node }: NodePath<t.ForXStatement>, name: string): void {
    node.body = { type: 'BlockStatement', directives: [], body: [this.tellInStatement(name), node.body] };
  }

  private rewriteWrite(path: Reference, name: string): void {
    const write = path.findParent(({ type }) => WRITES.test(type))!;
    const { node, parentPath: outer } = write;
    if (write.isForXStatement()) return this.tellInLoop(write, name);
    if (node.type === 'UnaryExpression') return;
    if (node.type === 'VariableDeclarator') {
      if (outer!.key === 'left') return this.tellInLoop(outer!.parentPath as NodePath<t.ForXStatement>, name);
      const spare = generated(this.compilation, `i${++this.declarators}`);
      return void (outer!.node as t.VariableDeclaration).declarations.push(
        unmapped(declarator(spare, this.tell(name))),
      );
    }
    let value = nodeAt(write) as t.Expression;
    // `++` and `??=` start from the variable, which must hold the patch for that.
    if ((node as t.AssignmentExpression).operator !== '=')
      value = {
        type: 'SequenceExpression',
        expressions: [assign(identifier(name), this.ask(name, 'read')), value],
      };
    swap(write, { ...this.ask(name, 'wrote', value), loc: node.loc });
  }

  rewrite(name: string): void {
    const { compilation } = this;
    const { references, lookups } = this.inputs;
    lookups.set(name, { source: undefined, name, isInternal: true });
    for (const path of readsOf(compilation, references, name))
      if (path.node.name === name && !this.defining.has(path.node) && !callsHelper(path))
        rewriteReference(compilation, path, this.lookupFor(name));
    const own = compilation.program.scope.getBinding(name);
    for (const path of references.writes.get(name) ?? [])
      if (path.scope.getBinding(name) === own) this.rewriteWrite(path, name);
  }
}

/** Call it after the other rewrites, since it moves statements. */
export function rewriteInternals(compilation: Compilation, names: Set<string>, inputs: Inputs): void {
  const rewriter = new InternalsRewriter(compilation, inputs);
  for (const name of names) rewriter.rewrite(name);
  const tellOf = (node: t.Statement, type: t.Node['type']): t.Statement[] => {
    const name = node.type === type ? (node as t.FunctionDeclaration).id?.name : undefined;
    return name !== undefined && names.has(name) ? [rewriter.tellInStatement(name)] : [];
  };
  for (const block of topLevelBlocks(compilation.program.node)) {
    const functions = block.body.flatMap((node) => tellOf(node, 'FunctionDeclaration'));
    const others = block.body.flatMap((node) => [node, ...tellOf(node, 'ClassDeclaration')]);
    block.body.splice(0, block.body.length, ...functions, ...others);
  }
}
