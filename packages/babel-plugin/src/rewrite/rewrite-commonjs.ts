// Gives a CommonJS file the same lookups that an ES module gets. The `require` calls that stand for imports, and the
// statements that define exports, stay as they are, because Node scans them to learn the file's export names.
//
//   (0, prices_1.tax)(1)      →  (0, _ls$01$tax.callee(prices_1.tax))(1)
//   exports.levy = tax;          exports.levy = tax;
//   tax(1)                    →  _ls$02$tax.callee(tax)(1)
import type { NodePath, types as t } from '@babel/core';
import { remember } from '@liveseam/protocol';
import { group } from '../collections';
import { callForFile, callRuntime, type Compilation, declareLookup } from '../compilation';
import { identifier, member, statement, staticString, swap } from '../nodes';
import { helperOf, isLexerHint, outermostValue } from '../read/compiled-shapes';
import { isWritten, type MemberRead, readsToLookUp } from '../read/find-references';
import type { CommonJsTables } from '../read/read-commonjs';
import type { CommonJsExports } from '../read/read-commonjs-exports';
import { type ConvertedImport, holdsOnlyNames } from '../read/read-converted-imports';
import type { FileTables } from '../read/read-file';
import { type Source, sourceFor } from '../read/read-module';
import { holdsHelpers, isRunner } from '../read/specifiers';
import { linkOf, makeLookup } from './rewrite-bindings';
import { rewriteReference } from './rewrite-reference';
import { rewriteRequires } from './rewrite-requires';

/**
 * Node's lexer hint never runs. Decorator metadata refers to imports as types, which a mock does not have to export.
 */
const isNeverLookedUp = ({ node }: NodePath): boolean => isLexerHint(node) || helperOf(node) === 'metadata';

/**
 * Whether `variable.name` was a named import, and not a member of an `import *`. Under the namespace helper, SWC and
 * Babel write the two alike, except that they call a named import without a receiver.
 */
function isImportedName({ interop, declarator }: ConvertedImport, read: MemberRead): boolean {
  if (interop === 'node') return read.name !== 'default' && !read.isMethod;
  if (interop !== 'namespace') return true;
  return (
    !read.isMethod && (holdsOnlyNames(declarator!.id.name) || outermostValue(read.path).key === 'callee')
  );
}

/** In an ES module, `export { run, run as start }` is one binding. Records each further name as a re-export. */
function noteOwnExports(tables: FileTables, { exports, reexports }: CommonJsTables): void {
  const firstNames = new Map<string, string>();
  for (const { name, value, assigned, isLive } of exports.definitions.filter(
    (each) => !reexports.has(each),
  )) {
    // tsc writes `export const start = run` just like an alias, except that it declares `exports.start` ahead.
    const isAlias =
      value.type === 'Identifier' && (isLive || (name !== 'default' && !exports.declaredAhead.has(name)));
    const variable = assigned[0]?.name ?? (isAlias ? value.name : undefined);
    if (variable === undefined || name === null) continue;
    const original = remember(firstNames, variable, () => name);
    if (original !== name) tables.reexports.set(name, { source: undefined, name: original });
  }
  const names = new Set(exports.definitions.flatMap(({ name }) => name ?? []));
  tables.ownExports.push(...[...names].filter((name) => !tables.reexports.has(name)));
}

/** The runtime recognises a file by its exports object, so it must be told after each `module.exports = …`. */
function announceReplacements(compilation: Compilation, { replacements }: CommonJsExports): void {
  const { node: program } = compilation.program;
  const replacing = new Set(replacements.map((path) => path.find(({ parent }) => parent === program)!.node));
  if (replacing.size === 0) return;
  const announcement = (): t.Statement =>
    statement(callForFile(compilation, 'exported', member(identifier('module'), 'exports')));
  program.body = program.body.flatMap((node) => (replacing.has(node) ? [node, announcement()] : [node]));
}

export function rewriteCommonJs(compilation: Compilation, tables: FileTables, found: CommonJsTables): void {
  const { references } = tables;
  const { imports, exports, reexports, pairings, isConverted } = found;
  // The value in `exports.a = value` stays real. In `exports.a = b.c`, which is a binding of its own, it is a read.
  const defining = exports.definitions.filter(
    (each) => reexports.has(each) || each.value.type !== 'MemberExpression',
  );
  const staysReal = new Set(defining.map(({ value }) => value));
  const linkTo = ({ specifier }: ConvertedImport): Source =>
    Object.assign(sourceFor(compilation, tables, specifier), { linked: true });

  function lookUp(paths: NodePath[], label: string, init: t.Expression): void {
    const reads = paths.filter((path) => !staysReal.has(path.node) && !path.findParent(isNeverLookedUp));
    if (reads.length === 0) return;
    // The leading digit keeps the key apart from the user's names. The label shows in some of the engine's errors.
    const variable = declareLookup(
      compilation,
      `0${compilation.lookups.length}$${label.replace(/\W/g, '_')}`,
      init,
    );
    for (const path of reads) rewriteReference(compilation, path, { variable });
  }

  function rewriteImport(from: ConvertedImport): void {
    const source = linkTo(from);
    if (from.isStar) tables.stars.push(source);
    for (const [name, uses] of group(from.names, (each) => (isImportedName(from, each) ? [each.name] : []))) {
      const paths = uses.map(({ path }) => path);
      lookUp(paths, name, makeLookup(compilation, { source, name }));
    }
    if (from.interop !== 'namespace' || !from.declarator) return;
    const members = from.names.filter(
      (each) => !isImportedName(from, each) && !staysReal.has(each.path.node),
    );
    const local = from.declarator.id.name;
    lookUp(from.wholeReads, local, makeLookup(compilation, { source, name: null }));
    for (const uses of group(members, ({ name }) => [name]).values()) {
      const objects = uses.map(({ path }) => path.get('object'));
      lookUp(objects, local, makeLookup(compilation, { source, name: null }, uses));
    }
  }

  for (const from of imports) if (!isRunner(from.specifier)) rewriteImport(from);
  for (const [{ name: exported }, { from, name }] of reexports)
    if (!isRunner(from.specifier)) tables.reexports.set(exported!, { source: linkTo(from), name });
  if (isConverted) noteOwnExports(tables, found);

  const importCalls = new Set(imports.map(({ call }) => call));
  const isWrittenByUser = ({ node }: NodePath<t.CallExpression>): boolean =>
    !importCalls.has(node) && !(isConverted && holdsHelpers(staticString(node.arguments[0]) ?? ''));
  rewriteRequires(compilation, references, references.requires.filter(isWrittenByUser));

  // The file's own exports come after its requires, so a variable that is both goes through both lookups.
  for (const [variable, { names, isCertain }] of pairings) {
    const { name } = variable.identifier;
    const reads = readsToLookUp(references, name, variable.scope).filter(({ node }) => node.name === name);
    lookUp(reads, name, callRuntime(compilation, 'copied', linkOf(compilation), name, [...names], isCertain));
  }
  // `count++` on an `export let` was compiled to `exports.count++`, which must change the real value under a patch.
  for (const path of isConverted ? exports.members : [])
    if (isWritten(path) && path.getFunctionParent())
      swap(path.get('object'), callRuntime(compilation, 'unpatched', path.node.object));
  announceReplacements(compilation, exports);
}
