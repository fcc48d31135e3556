// Gives a CommonJS file the lookups that an ES module has. Its `require` calls and the statements that define its
// exports stay as they are, since Node reads them to learn the file's names.
//
//   (0, prices_1.tax)(1)      →  (0, _ls$01$tax.callee(prices_1.tax))(1)
//   exports.levy = tax;          exports.levy = tax;
//   tax(1)                    →  _ls$02$tax.callee(tax)(1)
import type { NodePath, types as t } from '@babel/core';
import { remember } from '@liveseam/protocol';
import { group } from '../collections';
import { callRuntime, type Compilation, importerOf, lookupOf } from '../compilation';
import { identifier, member, statement, staticString, swap } from '../nodes';
import { helperOf, holdsHelpers, outermostValue } from '../read/compiled-shapes';
import { isWritten, type References } from '../read/find-references';
import type { CommonJsTables } from '../read/read-commonjs';
import { isLexerHint } from '../read/read-commonjs-exports';
import { type ConvertedImport, holdsOnlyNames, type ImportedName } from '../read/read-converted-imports';
import { type Binding, type ModuleTables, type Source, sourceFor } from '../read/read-module';
import { isRunner } from '../read/test-runners';
import { isOwnClassName } from './rewrite-bindings';
import { rewriteReference } from './rewrite-reference';
import { rewriteRequires } from './rewrite-requires';

interface Inputs {
  found: CommonJsTables;
  references: References;
  requires: NodePath<t.CallExpression>[];
  /** These two are added to. */
  tables: ModuleTables;
  lookups: Map<string, Binding>;
}

/** Decorator metadata names types, which a mock has no need to export. */
const isNeverLookedUp = ({ node }: NodePath): boolean => isLexerHint(node) || helperOf(node) === 'metadata';

/** With the helper for a namespace, SWC and Babel write `ns.name` and an imported name alike, unless it is called. */
function isImportedName(
  { interop, declarator }: ConvertedImport,
  { path, name, isMethod }: ImportedName,
): boolean {
  if (interop === 'node') return name !== 'default' && !isMethod;
  if (interop !== 'namespace') return true;
  return !isMethod && (holdsOnlyNames(declarator!.id.name) || outermostValue(path).key === 'callee');
}

class CommonJsRewriter {
  private readonly defining: Set<t.Node>;

  constructor(
    private readonly compilation: Compilation,
    private readonly found: CommonJsTables,
    private readonly tables: ModuleTables,
    private readonly lookups: Map<string, Binding>,
  ) {
    const { definitions } = found.exports;
    const isOwnBinding = (value: t.Node): boolean => value.type === 'MemberExpression';
    this.defining = new Set(
      definitions
        .filter((each) => found.reexports.has(each) || !isOwnBinding(each.value))
        .map(({ value }) => value),
    );
  }

  private lookUp(paths: NodePath[], label: string, binding: Binding): void {
    const reads = paths.filter((path) => !this.defining.has(path.node) && !path.findParent(isNeverLookedUp));
    if (reads.length === 0) return;
    // No name of the user's starts with a digit. The engine shows the label in some errors.
    const key = `0${this.lookups.size}$${label.replace(/\W/g, '_')}`;
    this.lookups.set(key, binding);
    const variable = lookupOf(this.compilation, key);
    for (const path of reads) rewriteReference(this.compilation, path, { variable });
  }

  private sourceOf({ specifier }: ConvertedImport): Source {
    return Object.assign(sourceFor(this.compilation, this.tables, specifier), { linked: true });
  }

  rewriteImports(): void {
    for (const from of this.found.imports.filter(({ specifier }) => !isRunner(specifier))) {
      const source = this.sourceOf(from);
      if (from.isStar) this.tables.stars.push(source);
      const named = from.names.filter((each) => isImportedName(from, each));
      for (const [name, uses] of group(named, (each) => [each.name]))
        this.lookUp(
          uses.map(({ path }) => path),
          name,
          { source, name },
        );
      if (from.interop !== 'namespace' || !from.declarator) continue;
      const members = from.names.filter(
        (each) => !isImportedName(from, each) && !this.defining.has(each.path.node),
      );
      const local = from.declarator.id.name;
      this.lookUp(from.wholes, local, { source, name: null });
      for (const [key, uses] of group(members, (each) => [each.name])) {
        const taken = new Map([[key, uses.some(({ isMethod }) => isMethod)]]);
        this.lookUp(
          uses.map(({ path }) => path.get('object')),
          local,
          { source, name: null, members: taken },
        );
      }
    }
  }

  /** In an ES module, all the names under which one variable is exported are one binding. */
  private noteAliases(): void {
    const { definitions, declaredAhead } = this.found.exports;
    const first = new Map<string, string>();
    for (const { name, value, assigned, isLive } of definitions.filter(
      (each) => !this.found.reexports.has(each),
    )) {
      // tsc writes `export const start = run` as it does an alias, but declares that name ahead.
      const isAlias =
        value.type === 'Identifier' && (isLive || (name !== 'default' && !declaredAhead.has(name)));
      const variable = assigned[0]?.name ?? (isAlias ? value.name : undefined);
      if (variable === undefined || name === null) continue;
      const original = remember(first, variable, () => name);
      if (original !== name) this.tables.reexports.set(name, { source: undefined, name: original });
    }
  }

  noteReexports(): void {
    const { tables, found } = this;
    for (const [{ name: exported }, { from, name }] of found.reexports)
      if (!isRunner(from.specifier)) tables.reexports.set(exported!, { source: this.sourceOf(from), name });
    if (!found.isConverted) return;
    this.noteAliases();
    const names = new Set(found.exports.definitions.flatMap(({ name }) => name ?? []));
    tables.ownExports.push(...[...names].filter((name) => !tables.reexports.has(name)));
  }

  /** Call it after the other rewrites: a variable that is both required and exported goes through both lookups. */
  rewriteOwnReads({ reads }: References): void {
    for (const [variable, { names, isCertain }] of this.found.pairings) {
      const { name } = variable.identifier;
      const own = (reads.get(name) ?? []).filter(
        (path) =>
          path.node.name === name && path.scope.getBinding(name) === variable && !isOwnClassName(path),
      );
      this.lookUp(own, name, { source: undefined, name, copiedTo: { names: [...names], isCertain } });
    }
  }

  /** `exports.count++` is how `count++` was compiled, and must change the real value beneath a patch. */
  rewriteLateWrites(): void {
    if (!this.found.isConverted) return;
    for (const path of this.found.exports.members) {
      if (!isWritten(path) || !path.getFunctionParent()) continue;
      swap(path.get('object'), callRuntime(this.compilation, 'unpatched', path.node.object));
    }
  }

  /** The runtime knows the file by its exports, so it must hear of a new object. */
  announceReplacements(): void {
    const { compilation } = this;
    const { node: program } = compilation.program;
    const replacing = new Set(
      this.found.exports.replacements.map((path) => path.find(({ parent }) => parent === program)!.node),
    );
    if (replacing.size === 0) return;
    const exports = (): t.Expression => member(identifier('module'), 'exports');
    program.body = program.body.flatMap((node) =>
      replacing.has(node)
        ? [node, statement(callRuntime(compilation, 'exported', importerOf(compilation), exports()))]
        : [node],
    );
  }
}

/** Gives the `require` calls that stand for imports. */
export function rewriteCommonJs(compilation: Compilation, inputs: Inputs): t.CallExpression[] {
  const { found, references, requires, tables, lookups } = inputs;
  const imports = new Set(found.imports.map(({ call }) => call));
  const isUsers = ({ node }: NodePath<t.CallExpression>): boolean =>
    !imports.has(node) && !(found.isConverted && holdsHelpers(staticString(node.arguments[0]) ?? ''));
  const rewriter = new CommonJsRewriter(compilation, found, tables, lookups);
  rewriter.rewriteImports();
  rewriter.noteReexports();
  rewriteRequires(compilation, references, requires.filter(isUsers));
  rewriter.rewriteOwnReads(references);
  rewriter.rewriteLateWrites();
  rewriter.announceReplacements();
  return [...imports];
}
