// For the option `internals`: gives a lookup to each top-level name that is not exported. The runtime must know the
// variable's real value, and a getter would count as a function in coverage reports. So the module reports each write.
//
//   let count = 0;   →  let count = 0, _ls_i1 = _ls$count.wrote(0, count);
//   show(count)      →  show(_ls$count.read(count))
//   count++          →  _ls$count.wrote((count = _ls$count.read(count), count++), count)
import type { NodePath, types as t } from '@babel/core';
import { callForFile, type Compilation, declareLookup, generated } from '../compilation';
import {
  assign,
  call,
  declarator,
  identifier,
  member,
  nodeAt,
  sequence,
  statement,
  swap,
  topLevelBlocks,
  type Value,
} from '../nodes';
import { helperOf, outermostValue } from '../read/compiled-shapes';
import { readsToLookUp, type Reference, referencesTo } from '../read/find-references';
import type { FileTables } from '../read/read-file';
import { type Lookup, readerOf, rewriteReference } from './rewrite-reference';

const WRITES = /^(VariableDeclarator|(Assignment|Update)Expression|For(In|Of)Statement|UnaryExpression)$/;

const callsHelper = (path: NodePath): boolean => {
  const { key, parent } = outermostValue(path);
  return key === 'callee' && helperOf(parent) !== undefined;
};

const NOWHERE = { line: undefined, column: undefined };

/**
 * Gives a generated node no position in the source map. Babel would otherwise map it to the preceding code, and
 * Vitest's coverage counts each statement and initialiser that has a position.
 */
const unmapped = <Node extends t.Node>(node: Node): Node => ({
  ...node,
  loc: { start: NOWHERE, end: NOWHERE },
});

/** This must run after the other rewrites, because it inserts statements, which makes their paths stale. */
export function rewriteInternals(compilation: Compilation, tables: FileTables, names: string[]): void {
  const { references, commonJs, format } = tables;
  const { scope, node: program } = compilation.program;
  // Node scans `exports.a = a` to learn a CommonJS file's export names, so such a value must stay as written.
  const atTopLevel = commonJs?.exports.definitions.filter((each) => each.scope.path.isProgram());
  const staysReal = new Set(atTopLevel?.map(({ value }) => value));
  const lookups = new Map<string | undefined, Lookup>();
  let spareVariables = 0;

  const callLookup = (name: string, method: 'read' | 'wrote', ...first: Value[]): t.Expression =>
    call(member(readerOf(compilation, lookups.get(name)!, undefined), method), ...first, identifier(name));
  const report = (name: string): t.Statement => unmapped(statement(callLookup(name, 'wrote', 0)));

  function reportWrite(path: Reference, name: string): void {
    const write = path.findParent(({ type }) => WRITES.test(type))!;
    const { node, parent, parentPath } = write;
    const loop = write.isVariableDeclarator() && parentPath!.key === 'left' ? parentPath!.parent : node;
    if (compilation.t.isForXStatement(loop)) {
      loop.body = { type: 'BlockStatement', directives: [], body: [report(name), loop.body] };
    } else if (parent.type === 'VariableDeclaration') {
      const spare = generated(compilation, `i${++spareVariables}`);
      parent.declarations.push(unmapped(declarator(spare, callLookup(name, 'wrote', 0))));
    } else if (node.type !== 'UnaryExpression') {
      let value = nodeAt(write) as t.Expression;
      // `++` and `??=` start from the variable's value, so a patch is copied into the variable first.
      if ((node as t.AssignmentExpression).operator !== '=')
        value = sequence(assign(identifier(name), callLookup(name, 'read')), value);
      swap(write, { ...callLookup(name, 'wrote', value), loc: node.loc });
    }
  }

  for (const name of names) {
    const variable = declareLookup(compilation, name, callForFile(compilation, 'internal', name));
    lookups.set(name, { variable, through: format === 'module' ? 'at' : undefined });
    for (const path of readsToLookUp(references, name, scope))
      if (path.node.name === name && !staysReal.has(path.node) && !callsHelper(path))
        rewriteReference(compilation, path, lookups.get(name)!);
    for (const path of referencesTo(references.writes, name, scope)) reportWrite(path, name);
  }

  // A function declaration has its value from the start of the block, and a class only after its own statement.
  const reportDeclared = (node: t.Statement, type: t.Node['type']): t.Statement[] => {
    const name = node.type === type ? (node as t.FunctionDeclaration).id?.name : undefined;
    return lookups.has(name) ? [report(name!)] : [];
  };
  for (const { body } of topLevelBlocks(program)) {
    const functions = body.flatMap((node) => reportDeclared(node, 'FunctionDeclaration'));
    const others = body.flatMap((node) => [node, ...reportDeclared(node, 'ClassDeclaration')]);
    body.splice(0, body.length, ...functions, ...others);
  }
}
