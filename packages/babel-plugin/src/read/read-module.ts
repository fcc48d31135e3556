// Reads a module's imports and exports into plain tables.
import type { types as t } from '@babel/core';
import type { ExportName } from '@liveseam/protocol';
import { type Compilation, generated } from '../compilation';
import { nameOf } from '../nodes';

export interface Source {
  specifier: string;
  attributes: t.ImportAttribute[];
  /** Its `import` statements; none if it is only re-exported from. */
  declarations: t.ImportDeclaration[];
  locals: Map<string, ExportName>;
  /** The generated variables for its link and its namespace. */
  link: t.Identifier;
  namespace: t.Identifier;
  /** A lookup or a re-export goes through it. */
  linked: boolean;
  /** Its names are used as types alone, so a later tool may drop the import. */
  onlyTypes: boolean;
  /** One of its names is read as this module loads. */
  isReadAtLoad?: boolean;
  /** The local names that the module must export, if it loads at a step. */
  checked: string[];
  /** In a file with hoisted mocks: when it loads. */
  step?: number;
  /** Its link is filled before the file's first statement, even if its names wait for a step. */
  eager?: boolean;
}

export interface Binding {
  /** Undefined for the module's own export. */
  source: Source | undefined;
  name: ExportName;
  /** Set if only these members are taken from it, each with whether it is called. */
  members?: Map<string, boolean>;
  /** For a variable of a CommonJS file: the exports that got its value. */
  copiedTo?: { names: ExportName[]; isCertain: boolean };
  /** A top-level name that is not exported. */
  isInternal?: boolean;
}

export interface ModuleTables {
  sources: Map<string, Source>;
  /** Each top-level name that is looked up. */
  bindings: Map<string, Binding>;
  /** Exports that are another name for a binding. */
  reexports: Map<string, Binding>;
  stars: Source[];
  ownExports: string[];
}

const isTypeOnly = (node: object): boolean => {
  const { importKind, exportKind, declare } = node as {
    importKind?: string;
    exportKind?: string;
    declare?: boolean;
  };
  return importKind === 'type' || importKind === 'typeof' || exportKind === 'type' || declare === true;
};

const isErased = (node: t.Node): boolean =>
  isTypeOnly(node) || /TypeAlias|Interface|Declare|Opaque/.test(node.type);

/** A compiler such as Bun's runs a macro, and removes its import. */
const isMacro = (node: t.Statement): boolean =>
  node.type === 'ImportDeclaration' &&
  (node.attributes ?? []).some(({ key, value }) => nameOf(key) === 'type' && value.value === 'macro');

export function sourceFor(compilation: Compilation, { sources }: ModuleTables, specifier: string): Source {
  let source = sources.get(specifier);
  if (!source) {
    const link = generated(compilation, sources.size + 1);
    const namespace = generated(compilation, `ns${sources.size + 1}`);
    source = {
      specifier,
      attributes: [],
      declarations: [],
      locals: new Map(),
      link,
      namespace,
      linked: false,
      onlyTypes: false,
      checked: [],
    };
    sources.set(specifier, source);
  }
  return source;
}

function readImport(node: t.ImportDeclaration, source: Source, tables: ModuleTables): void {
  source.declarations.push(node);
  for (const each of node.specifiers.filter((specifier) => !isTypeOnly(specifier))) {
    const whole = each.type === 'ImportNamespaceSpecifier' ? null : 'default';
    const name = each.type === 'ImportSpecifier' ? nameOf(each.imported) : whole;
    source.locals.set(each.local.name, name);
    tables.bindings.set(each.local.name, { source, name });
  }
}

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
    // Before Babel 7.26 they are kept under the name of the older proposal.
    source.attributes = [node.attributes, node.assertions].find((list) => list?.length) ?? source.attributes;
    if (node.type === 'ImportDeclaration') readImport(node, source, tables);
    else if (node.type === 'ExportAllDeclaration') tables.stars.push(source);
    else if (node.type === 'ExportNamedDeclaration') {
      for (const each of node.specifiers.filter((specifier) => !isTypeOnly(specifier))) {
        const whole = each.type === 'ExportNamespaceSpecifier' ? null : 'default';
        const name = each.type === 'ExportSpecifier' ? nameOf(each.local) : whole;
        tables.reexports.set(nameOf(each.exported), { source, name });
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

  // `export default run;` is how many spell the export of `run`. If `run` is exported too, they are two bindings.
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
