// Turns reads of the variables that hold a required module, or one of its exports, into lookups. The variables keep
// their values, so while nothing is patched they remain the snapshots that they were.
//
//   const { parse } = require('./tools');
//   →  const _ls_r1 = _ls.requireLink(_ls_file, require, ['./tools']),
//            _ls_r2$parse = _ls.lookup(_ls_r1, 'parse'), { parse } = _ls.snapshot(_ls_r1);
import type { NodePath, types as t } from '@babel/core';
import type { ExportName } from '@liveseam/protocol';
import { callForFile, callRuntime, type Compilation, generated } from '../compilation';
import { declarator, isUsing, keyOf, member, outermost, sequence, staticString, swap } from '../nodes';
import { loadIn, outermostValue } from '../read/compiled-shapes';
import { type Reference, type References, referencesTo } from '../read/find-references';
import type { Scope } from '../read/origins';
import { readsSavedModule } from '../read/recognise-api';
import { isRunner } from '../read/specifiers';
import { rewriteReference } from './rewrite-reference';

type RequireCall = NodePath<t.CallExpression>;

/** Whether a `require` runs whenever the file does: it is in no function, class, branch, loop or `try`. */
function isEager(path: NodePath): boolean {
  return !path.findParent((outer) =>
    /Function|Method|Class|^(If|Try|Switch|Conditional|Logical|For|While)/.test(outer.type),
  );
}

/** The variables that a declaration's pattern binds, each with its export. Null stands for the whole module. */
function namesBoundBy(id: t.Node): [local: string, name: ExportName][] {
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

/** The same for a pattern that was compiled to ES5: `var _require = require('a'), parse = _require.parse`. */
function loweredNames(id: t.Node, siblings: t.VariableDeclarator[]): [string, ExportName][] {
  if (id.type !== 'Identifier' || id.loc) return [];
  return siblings.flatMap(({ id: target, init }) => {
    const from = init?.type === 'MemberExpression' && init.object.type === 'Identifier' && init.object.name;
    // Leave out the compiler's own temporaries, which have no position. Each is read once, and would keep a patch for
    // ever.
    return from === id.name && target.type === 'Identifier' && target.loc
      ? [[target.name, keyOf(init!) ?? null]]
      : [];
  });
}

/** None if the variable is reassigned, since it may then hold something other than the module. */
const readsOfConstant = ({ reads, writes }: References, local: string, scope: Scope): Reference[] =>
  referencesTo(writes, local, scope).length === 1 ? referencesTo(reads, local, scope) : [];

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

/** A bundler must find the calls of the global `require` as written. It ignores a `require` from `createRequire`. */
const staysAsWritten = ({ target }: Compilation, path: RequireCall): boolean =>
  target.readsPaths && !path.scope.getBinding((path.node.callee as t.Identifier).name);

/** The expression that runs the `require`, and evaluates to its link. */
function linkFor(compilation: Compilation, path: RequireCall): t.Expression {
  const { callee, arguments: args } = path.node;
  if (staysAsWritten(compilation, path))
    return callForFile(compilation, 'required', staticString(args[0]) ?? null, path.node);
  // Reuse the array of arguments: a later rewrite may swap one of them for a lookup, through a path into that array.
  const list: t.Expression = { type: 'ArrayExpression', elements: args as t.Expression[] };
  const link = callForFile(compilation, 'requireLink', callee as t.Expression, list);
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

  /** `picked` is the `name` in `const a = require('a').name`. */
  function rewriteDeclarator(path: NodePath<t.VariableDeclarator>, init: RequireCall, picked?: string): void {
    const link = linkFor(compilation, init);
    const declaration = path.parent as t.VariableDeclaration;
    const lowered = loweredNames(path.node.id, declaration.declarations);
    const own = namesBoundBy(path.node.id).flatMap(([local, name]): [string, ExportName][] =>
      picked === undefined ? [[local, name]] : name === null ? [[local, picked]] : [],
    );
    const variable = fresh();
    const through = declaration.kind === 'var' ? 'orEarly' : undefined;
    const added = [declarator(variable, link)];
    for (const [local, name] of lowered.length > 0 ? lowered : own) {
      const reads = readsOfConstant(references, local, path.scope).filter(
        (read) => !readsSavedModule(compilation, read, init.node),
      );
      if (reads.length === 0) continue;
      // The lookup's name ends in the user's, because the engine shows it in the error for a read in the temporal dead
      // zone.
      const lookup = fresh(`$${local}`);
      added.push(declarator(lookup, callRuntime(compilation, 'lookup', variable, name)));
      for (const each of reads) rewriteReference(compilation, each, { variable: lookup, through });
    }
    const keepsWhole = picked === undefined && path.node.id.type === 'Identifier' && lowered.length === 0;
    swap(init, keepsWhole ? member(variable, 'exports') : callRuntime(compilation, 'snapshot', variable));
    // Istanbul has made the initialiser `(counter++, require(…))`. The counter must stay before the `require`, which
    // may throw, so it moves with it.
    if (path.node.init?.type === 'SequenceExpression') {
      const { expressions } = path.node.init;
      added[0]!.init = sequence(...expressions.with(-1, link));
      path.node.init = expressions.at(-1);
    }
    const { declarations } = declaration;
    declaration.declarations = declarations.toSpliced(declarations.indexOf(path.node), 0, ...added);
  }

  for (const path of calls.toReversed()) {
    const specifier = staticString(path.node.arguments[0]);
    if (specifier !== undefined && isRunner(specifier)) continue;
    noteDependency(compilation, path, specifier);

    const link = linkFor(compilation, path);
    const outer = outermostValue(path);
    const picked = outer.key === 'object' ? keyOf(outer.parent) : undefined;
    const holder = picked === undefined ? outer.parentPath! : outermostValue(outer.parentPath!).parentPath!;

    // Other compilers turn `import()` into a `require` inside the namespace helper.
    if (loadIn(outer.parent)?.interop === 'namespace') {
      swap(outer.parentPath!, callRuntime(compilation, 'namespace', link));
    } else if (holder.isVariableDeclarator() && isPlainDeclaration(holder)) {
      rewriteDeclarator(holder, path, picked);
    } else if (staysAsWritten(compilation, path)) {
      // Outside a bundle nothing is needed here, because the header wraps `require` itself.
      swap(path, callRuntime(compilation, 'value', link));
    } else if (specifier === 'bun') {
      // Bun's compiler would replace `require('bun')` with its global, which no mock can reach.
      swap(path, member(link, 'exports'));
    }
  }
}

/** Whether our declarators can be added to the same declaration, without being exported or disposed of. */
function isPlainDeclaration({ node, parent, parentPath }: NodePath<t.VariableDeclarator>): boolean {
  const isExported = parentPath.parent.type === 'ExportNamedDeclaration';
  return node.id.type !== 'ArrayPattern' && !isExported && !isUsing(parent);
}

/** createRequire(url)  →  _ls.wrapRequire(_ls_file, createRequire(url)) */
export function wrapCreatedRequires(compilation: Compilation, { createRequires }: References): void {
  for (const path of createRequires) {
    const { id } = outermost(path).parent as t.VariableDeclarator;
    const reads = path.scope.getBinding((id as t.Identifier | undefined)?.name ?? '')?.referencePaths;
    // If the function is passed around, and not only called through its variable, it may load anything.
    if (!reads?.every(({ key }) => key === 'callee' || key === 'object')) compilation.computed = true;
    swap(path, callForFile(compilation, 'wrapRequire', path.node));
  }
}
