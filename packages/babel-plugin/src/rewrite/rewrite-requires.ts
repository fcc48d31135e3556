// Makes the variables that hold a required module, or a part of one, into lookups. They keep their
// values, so with nothing patched they stay snapshots.
//
//   const { parse } = require('./tools');
//   →  const _ls_r1 = _ls.requireLink(_ls_file, require, ['./tools']),
//            _ls_r2$parse = _ls.lookup(_ls_r1, 'parse'), { parse } = _ls.snapshot(_ls_r1);
import type { NodePath, types as t } from '@babel/core';
import type { ExportName } from '@liveseam/protocol';
import { callRuntime, type Compilation, generated, importerOf } from '../compilation';
import { array, declarator, keyOf, literal, member, outermost, staticString, swap } from '../nodes';
import { loadIn, outermostValue } from '../read/compiled-shapes';
import type { Reference, References } from '../read/find-references';
import { readsSavedModule } from '../read/read-mock-calls';
import { isRunner } from '../read/test-runners';
import { rewriteReference } from './rewrite-reference';

type RequireCall = NodePath<t.CallExpression>;

function isEager(path: NodePath): boolean {
  return !path.findParent((outer) =>
    /Function|Method|Class|^(If|Try|Switch|Conditional|Logical|For|While)/.test(outer.type),
  );
}

function namesIn(id: t.Node): [local: string, name: ExportName][] {
  if (id.type === 'Identifier') return [[id.name, null]];
  if (id.type !== 'ObjectPattern') return [];
  return id.properties.flatMap((each) => {
    const key = keyOf(each);
    const target =
      each.type === 'ObjectProperty' &&
      (each.value.type === 'AssignmentPattern' ? each.value.left : each.value);
    return key !== undefined && target && target.type === 'Identifier' ? [[target.name, key]] : [];
  });
}

/** After ES5's rewrite of a pattern: `var _require = require('a'), parse = _require.parse`. */
function loweredNames(
  { id }: t.VariableDeclarator,
  siblings: t.VariableDeclarator[],
): [string, ExportName][] {
  if (id.type !== 'Identifier' || id.loc) return [];
  return siblings.flatMap(({ id: target, init }) => {
    const from = init?.type === 'MemberExpression' && init.object.type === 'Identifier' && init.object.name;
    // A temporary of the compiler's own is read at once, and would keep a patch for good.
    return from === id.name && target.type === 'Identifier' && target.loc
      ? [[target.name, keyOf(init!) ?? null]]
      : [];
  });
}

function readsOfConstant(references: References, declared: NodePath, local: string): Reference[] {
  const binding = declared.scope.getBinding(local);
  const same = (path: Reference): boolean => path.scope.getBinding(local) === binding;
  const isConstant = (references.writes.get(local) ?? []).filter(same).length === 1;
  return isConstant ? (references.reads.get(local) ?? []).filter(same) : [];
}

function noteDependency(compilation: Compilation, path: RequireCall, specifier: string | undefined): void {
  if (specifier === undefined) compilation.computed = true;
  else compilation.dependencies.push({ specifier, kind: 'require', eager: isEager(path) });
}

export function noteCompiledRequires(compilation: Compilation, { compiledRequires }: References): void {
  for (const path of compiledRequires.toReversed()) {
    const [, , args] = path.node.arguments;
    noteDependency(compilation, path, staticString((args as t.ArrayExpression | undefined)?.elements?.[0]));
  }
}

/** A bundler must find the calls of its own `require`. One from `createRequire` is not its own. */
const staysAsWritten = ({ target }: Compilation, path: RequireCall): boolean =>
  target.readsPaths && !path.scope.getBinding((path.node.callee as t.Identifier).name);

function linkFor(compilation: Compilation, path: RequireCall): t.Expression {
  const { callee, arguments: args } = path.node;
  const importer = importerOf(compilation);
  if (staysAsWritten(compilation, path))
    return callRuntime(compilation, 'required', importer, literal(staticString(args[0]) ?? null), path.node);
  // The very list, not a copy: a later rewrite may swap one of its items for a lookup.
  const list = array(args as t.Expression[]);
  const link = callRuntime(compilation, 'requireLink', importer, callee as t.Expression, list);
  // Stack traces take the position of a call from its callee's last name.
  (link.callee as t.MemberExpression).property.loc = callee.loc;
  return link;
}

export function rewriteRequires(
  compilation: Compilation,
  references: References,
  calls: RequireCall[],
): void {
  let count = 0;
  const fresh = (suffix = ''): t.Identifier => generated(compilation, `r${++count}${suffix}`);
  const inserted = new Map<t.VariableDeclaration, Map<t.VariableDeclarator, t.VariableDeclarator[]>>();

  function rewriteDeclarator(
    path: NodePath<t.VariableDeclarator>,
    init: RequireCall,
    link: t.Expression,
    picked?: string,
  ): void {
    const declaration = path.parent as t.VariableDeclaration;
    const lowered = loweredNames(path.node, declaration.declarations);
    const own = namesIn(path.node.id).flatMap(([local, name]): [string, ExportName][] =>
      picked === undefined ? [[local, name]] : name === null ? [[local, picked]] : [],
    );
    const variable = fresh();
    const through = declaration.kind === 'var' ? 'orEarly' : undefined;
    const added = [declarator(variable, link)];
    for (const [local, name] of lowered.length > 0 ? lowered : own) {
      const reads = readsOfConstant(references, path, local).filter(
        (read) => !readsSavedModule(compilation, read, init.node),
      );
      if (reads.length === 0) continue;
      // The engine names it in the error for a read in the dead zone.
      const lookup = fresh(`$${local}`);
      added.push(declarator(lookup, callRuntime(compilation, 'lookup', variable, literal(name))));
      for (const each of reads) rewriteReference(compilation, each, { variable: lookup, through });
    }
    const keepsWhole = picked === undefined && path.node.id.type === 'Identifier' && lowered.length === 0;
    swap(init, keepsWhole ? member(variable, 'exports') : callRuntime(compilation, 'snapshot', variable));
    // Istanbul must count the statement before the module loads, since that may throw.
    if (path.node.init?.type === 'SequenceExpression') {
      const { expressions } = path.node.init;
      added[0]!.init = { type: 'SequenceExpression', expressions: expressions.with(-1, link) };
      path.node.init = expressions.at(-1);
    }
    if (!inserted.has(declaration)) inserted.set(declaration, new Map());
    inserted.get(declaration)!.set(path.node, added);
  }

  for (const path of calls.toReversed()) {
    const specifier = staticString(path.node.arguments[0]);
    if (specifier !== undefined && isRunner(specifier)) continue;
    noteDependency(compilation, path, specifier);

    const link = linkFor(compilation, path);
    const outer = outermostValue(path);
    const picked = outer.key === 'object' ? keyOf(outer.parent) : undefined;
    const holder = picked === undefined ? outer.parentPath! : outermostValue(outer.parentPath!).parentPath!;

    // Once compiled, an `import()` is a `require` in this helper.
    if (loadIn(outer.parent)?.interop === 'namespace') {
      swap(outer.parentPath!, callRuntime(compilation, 'namespace', link));
    } else if (holder.isVariableDeclarator() && isPlainDeclaration(holder)) {
      rewriteDeclarator(holder, path, link, picked);
    } else if (staysAsWritten(compilation, path)) {
      // Any other `require` is wrapped, and gives this itself.
      swap(path, callRuntime(compilation, 'value', link));
    } else if (specifier === 'bun') {
      // Bun's compiler would replace the call with its global, which no mock reaches.
      swap(path, member(link, 'exports'));
    }
  }

  for (const [declaration, added] of inserted) {
    declaration.declarations = declaration.declarations.flatMap((each) => [...(added.get(each) ?? []), each]);
  }
}

function isPlainDeclaration({ node, parentPath }: NodePath<t.VariableDeclarator>): boolean {
  const { kind } = parentPath.node as t.VariableDeclaration;
  return (
    node.id.type !== 'ArrayPattern' &&
    parentPath.parent.type !== 'ExportNamedDeclaration' &&
    !kind.includes('using')
  );
}

/** createRequire(url)  →  _ls.wrapRequire(_ls_file, createRequire(url)) */
export function wrapCreatedRequires(compilation: Compilation, { createRequires }: References): void {
  for (const path of createRequires) {
    const { id } = outermost(path).parent as t.VariableDeclarator;
    const reads = path.scope.getBinding((id as t.Identifier | undefined)?.name ?? '')?.referencePaths;
    // Its calls were not seen unless it stays in a variable.
    if (!reads?.every(({ key }) => key === 'callee' || key === 'object')) compilation.computed = true;
    swap(path, callRuntime(compilation, 'wrapRequire', importerOf(compilation), path.node));
  }
}
