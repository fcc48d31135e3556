// Reads a file's `import` and `export` statements into plain tables.
import type { types as t } from '@babel/core';
import { type ExportName, remember } from '@liveseam/protocol';
import { type Compilation, generated } from '../compilation';
import { importedName, member, nameOf } from '../nodes';

/** A module that the file imports or re-exports from. */
export interface Source {
  specifier: string;
  attributes: t.ImportAttribute[];
  /** Its `import` statements; none if it is only re-exported from. */
  declarations: t.ImportDeclaration[];
  /** Each local name, with the export that it imports. */
  locals: Map<string, ExportName>;
  /** The generated variables for its link and its namespace. */
  link: t.Identifier;
  namespace: t.Identifier;
  /** A lookup or a re-export needs its link, so the header must make one. */
  linked: boolean;
  /** Its names are used as types alone, so a later tool may drop the import. */
  onlyTypes: boolean;
  /** One of its names is read as this module loads. */
  isReadAtLoad?: boolean;
  /** The local names whose exports the runtime checks for, as the engine would have if the import had stayed static. */
  checked: string[];
  /** In a file with hoisted mocks: the step at which it loads. Undefined if its import stays static. */
  step?: number;
  /** In a bundle: the header imports it statically to fill its link, even if the user's import waits for a step. */
  isLinkedEarly?: boolean;
}

/** An export, of another module or of this one. */
export interface Binding {
  /** Undefined for the module's own export. */
  source: Source | undefined;
  name: ExportName;
}

export interface ModuleTables {
  sources: Map<string, Source>;
  /** Each top-level name that is looked up. */
  bindings: Map<string, Binding>;
  /** By exported name: the exports that are another name for an import or for another export. */
  reexports: Map<string, Binding>;
  /** The sources of `export * from`. */
  stars: Source[];
  ownExports: string[];
}

function isTypeOnly(node: t.Node): boolean {
  const { importKind, exportKind, declare } = node as Partial<Record<string, unknown>> & t.Node;
  return importKind === 'type' || importKind === 'typeof' || exportKind === 'type' || declare === true;
}

const isErased = (node: t.Node): boolean =>
  isTypeOnly(node) || /TypeAlias|Interface|Declare|Opaque/.test(node.type);

/** Bun runs `import … with { type: 'macro' }` at compile time and removes the import, so it must stay as written. */
const isMacro = (node: t.Statement): boolean =>
  node.type === 'ImportDeclaration' &&
  (node.attributes ?? []).some(({ key, value }) => nameOf(key) === 'type' && value.value === 'macro');

/** The table's entry for a specifier, which is added if there is none. */
export const sourceFor = (compilation: Compilation, { sources }: ModuleTables, specifier: string): Source =>
  remember(sources, specifier, () => ({
    specifier,
    attributes: [],
    declarations: [],
    locals: new Map(),
    link: generated(compilation, sources.size + 1),
    namespace: generated(compilation, `ns${sources.size + 1}`),
    linked: false,
    onlyTypes: false,
    checked: [],
  }));

/** The exported name and the local one of each export that has no `from`. */
function localExports({ t: types }: Compilation, node: t.Statement): [exported: string, local: string][] {
  if (node.type === 'ExportDefaultDeclaration') {
    const { id } = node.declaration as t.FunctionDeclaration;
    return id && /^(Function|Class)Declaration$/.test(node.declaration.type) ? [['default', id.name]] : [];
  }
  if (node.type !== 'ExportNamedDeclaration' || node.source) return [];
  if (node.declaration) {
    const { id } = node.declaration as t.TSEnumDeclaration;
    const names = id?.name ? [id.name] : Object.keys(types.getOuterBindingIdentifiers(node.declaration));
    return isErased(node.declaration) ? [] : names.map((name) => [name, name]);
  }
  return node.specifiers.flatMap((each) =>
    each.type === 'ExportSpecifier' && !isTypeOnly(each) ? [[nameOf(each.exported), each.local.name]] : [],
  );
}

export function readModule(compilation: Compilation): ModuleTables {
  const tables: ModuleTables = {
    sources: new Map(),
    bindings: new Map(),
    reexports: new Map(),
    stars: [],
    ownExports: [],
  };
  const { scope, node: program } = compilation.program;
  const statements = program.body.filter(
    (node) => !isTypeOnly(node) && !(node as t.ImportDeclaration).phase && !isMacro(node),
  );

  for (const node of statements) {
    if (!('source' in node) || !node.source) continue;
    const source = sourceFor(compilation, tables, node.source.value);
    // Before Babel 7.26, import attributes are in the node's `assertions`.
    source.attributes = [node.attributes, node.assertions].find((list) => list?.length) ?? source.attributes;
    if (node.type === 'ImportDeclaration') source.declarations.push(node);
    if (node.type === 'ExportAllDeclaration') tables.stars.push(source);
    for (const each of 'specifiers' in node ? (node.specifiers ?? []) : []) {
      if (isTypeOnly(each)) continue;
      const binding = { source, name: importedName(each) };
      if ('exported' in each) tables.reexports.set(nameOf(each.exported), binding);
      else {
        source.locals.set(each.local.name, binding.name);
        tables.bindings.set(each.local.name, binding);
      }
    }
  }

  for (const [exported, local] of statements.flatMap((node) => localExports(compilation, node))) {
    const known = tables.bindings.get(local);
    // TypeScript can declare one name several times.
    if (known && !known.source && known.name === exported) continue;
    if (known) tables.reexports.set(exported, known);
    else {
      tables.bindings.set(local, { source: undefined, name: exported });
      tables.ownExports.push(exported);
    }
  }

  // Strictly, `export default run;` exports a copy of the value. But people mean it as the export of `run`, so the two
  // count as one binding, unless `run` is also exported by name.
  for (const node of statements) {
    if (node.type !== 'ExportDefaultDeclaration' || tables.ownExports.includes('default')) continue;
    tables.ownExports.push('default');
    const local = node.declaration.type === 'Identifier' ? node.declaration.name : '';
    if (scope.getBinding(local)?.constant && !tables.bindings.has(local)) {
      tables.bindings.set(local, { source: undefined, name: 'default' });
    }
  }
  return tables;
}

export const hasExports = ({ ownExports, reexports, stars }: ModuleTables): boolean =>
  ownExports.length + reexports.size + stars.length > 0;

/** Reads an export from the source's namespace: `_ls_ns1.name`, or for null the namespace itself. */
export const exportOf = ({ namespace }: Source, name: ExportName): t.Expression =>
  name === null ? namespace : member(namespace, name);
