// Reads from a syntax tree the names that a module exports at run time, for the compiler and for `liveseam migrate`.
// Unlike read/read-module.ts it needs no scopes, so the file only has to be parsed.
import type { types as t } from '@babel/core';
import type { ExportList } from '@liveseam/protocol';
import { nameOf } from './nodes';

const TYPE_DECLARATION =
  /^(TSInterfaceDeclaration|TSTypeAlias|TypeAlias|OpaqueType|InterfaceDeclaration|Declare)/;

const isTypeKind = (kind: string | null | undefined): boolean => kind === 'type' || kind === 'typeof';

function isTypeOnly(node: t.Node): boolean {
  if (TYPE_DECLARATION.test(node.type) || ('declare' in node && node.declare)) return true;
  if (node.type === 'TSImportEqualsDeclaration') return isTypeKind(node.importKind);
  if (node.type === 'ExportNamedDeclaration') return !!node.declaration && isTypeOnly(node.declaration);
  if (node.type === 'TSModuleDeclaration') return !node.body || isTypeOnly(node.body);
  return node.type === 'TSModuleBlock' && node.body.every(isTypeOnly);
}

/**
 * The names that a declaration binds. Babel's own helper knows variables, but not TypeScript's enums and namespaces.
 */
function boundNames(babel: typeof t, node: t.Node | null | undefined): string[] {
  if (node?.type === 'Identifier') return [node.name];
  if (node?.type === 'VariableDeclaration') return Object.keys(babel.getBindingIdentifiers(node));
  if (node?.type === 'TSQualifiedName') return boundNames(babel, node.left);
  return node && 'id' in node ? boundNames(babel, node.id) : [];
}

/** The local names that are only types. `export { Name }` exports nothing at run time for one of these. */
function localTypes(babel: typeof t, program: t.Program): Set<string> {
  const types = new Set<string>();
  const values = new Set<string>();
  for (const statement of program.body) {
    if (statement.type === 'ImportDeclaration') {
      for (const specifier of statement.specifiers) {
        const ownKind = specifier.type === 'ImportSpecifier' ? specifier.importKind : undefined;
        (isTypeKind(statement.importKind) || isTypeKind(ownKind) ? types : values).add(specifier.local.name);
      }
      continue;
    }
    const declaration = 'declaration' in statement ? statement.declaration : statement;
    if (!declaration || declaration.type === 'Identifier') continue;
    for (const name of boundNames(babel, declaration)) (isTypeOnly(declaration) ? types : values).add(name);
  }
  return new Set([...types].filter((name) => !values.has(name)));
}

function exportedNames(babel: typeof t, statement: t.Statement, types: Set<string>): string[] {
  if (statement.type === 'TSImportEqualsDeclaration') {
    return statement.isExport && !isTypeOnly(statement) ? [statement.id.name] : [];
  }
  if (statement.type === 'ExportDefaultDeclaration') {
    const { declaration } = statement;
    const isType = declaration.type === 'Identifier' ? types.has(declaration.name) : isTypeOnly(declaration);
    return isType ? [] : ['default'];
  }
  if (statement.type !== 'ExportNamedDeclaration' || isTypeKind(statement.exportKind)) return [];
  if (statement.declaration)
    return isTypeOnly(statement.declaration) ? [] : boundNames(babel, statement.declaration);
  const isValue = (specifier: (typeof statement.specifiers)[number]): boolean =>
    specifier.type !== 'ExportSpecifier' ||
    !(isTypeKind(specifier.exportKind) || (!statement.source && types.has(specifier.local.name)));
  return statement.specifiers.filter(isValue).map(({ exported }) => nameOf(exported));
}

/** A script, or a TypeScript file with `export =`, is reported as CommonJS with no names. */
export function listExports(babel: typeof t, program: t.Program): ExportList {
  if (program.sourceType !== 'module' || program.body.some(({ type }) => type === 'TSExportAssignment')) {
    return { format: 'commonjs', names: [], stars: [] };
  }
  const types = localTypes(babel, program);
  const names = program.body.flatMap((statement) => exportedNames(babel, statement, types));
  const stars = program.body.flatMap((statement) =>
    statement.type === 'ExportAllDeclaration' && !isTypeKind(statement.exportKind)
      ? [statement.source.value]
      : [],
  );
  return { format: 'module', names: [...new Set(names)], stars: [...new Set(stars)] };
}
