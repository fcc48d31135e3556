// Reads the names that a module exports at run time from its syntax tree. Pure, and loads no Babel.
import type * as t from '@babel/types';
import type { ExportList } from '@liveseam/protocol';

const TYPE_DECLARATION =
  /^(TSInterfaceDeclaration|TSTypeAlias|TypeAlias|OpaqueType|InterfaceDeclaration|Declare)/;

const nameOf = (node: t.Identifier | t.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value;
const isTypeKind = (kind: string | null | undefined): boolean => kind === 'type' || kind === 'typeof';

function isTypeOnly(node: t.Node): boolean {
  if (TYPE_DECLARATION.test(node.type) || ('declare' in node && node.declare)) return true;
  if (node.type === 'TSImportEqualsDeclaration') return isTypeKind(node.importKind);
  if (node.type === 'ExportNamedDeclaration') return !!node.declaration && isTypeOnly(node.declaration);
  if (node.type === 'TSModuleDeclaration') return !node.body || isTypeOnly(node.body);
  return node.type === 'TSModuleBlock' && node.body.every(isTypeOnly);
}

function boundNames(node: t.Node | null | undefined): string[] {
  switch (node?.type) {
    case undefined:
      return [];
    case 'Identifier':
      return [node.name];
    case 'VariableDeclaration':
      return node.declarations.flatMap(boundNames);
    case 'ObjectPattern':
      return node.properties.flatMap(boundNames);
    case 'ArrayPattern':
      return node.elements.flatMap(boundNames);
    case 'ObjectProperty':
      return boundNames(node.value);
    case 'AssignmentPattern':
    case 'TSQualifiedName':
      return boundNames(node.left);
    case 'RestElement':
      return boundNames(node.argument);
    default:
      return node && 'id' in node ? boundNames(node.id) : [];
  }
}

/** Local names that are types and not also values, for `export { Name }`. */
function localTypes(program: t.Program): Set<string> {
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
    for (const name of boundNames(declaration)) (isTypeOnly(declaration) ? types : values).add(name);
  }
  return new Set([...types].filter((name) => !values.has(name)));
}

function exportedNames(statement: t.Statement, types: Set<string>): string[] {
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
    return isTypeOnly(statement.declaration) ? [] : boundNames(statement.declaration);
  const isValue = (specifier: (typeof statement.specifiers)[number]): boolean =>
    specifier.type !== 'ExportSpecifier' ||
    !(isTypeKind(specifier.exportKind) || (!statement.source && types.has(specifier.local.name)));
  return statement.specifiers.filter(isValue).map(({ exported }) => nameOf(exported));
}

/** A script, or a TypeScript file with `export =`, is reported as CommonJS with no names. */
export function listExports(program: t.Program): ExportList {
  if (program.sourceType !== 'module' || program.body.some(({ type }) => type === 'TSExportAssignment')) {
    return { format: 'commonjs', names: [], stars: [] };
  }
  const types = localTypes(program);
  const names = program.body.flatMap((statement) => exportedNames(statement, types));
  const stars = program.body.flatMap((statement) =>
    statement.type === 'ExportAllDeclaration' && !isTypeKind(statement.exportKind)
      ? [statement.source.value]
      : [],
  );
  return { format: 'module', names: [...new Set(names)], stars: [...new Set(stars)] };
}
