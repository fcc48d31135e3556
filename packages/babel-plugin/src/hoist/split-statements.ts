// Cuts top-level statements into the pieces that hoisting moves one by one.
import type { NodePath, types as t } from '@babel/core';
import { type Compilation, generated, moduleTransformOf } from '../compilation';

export const declarationOf = (node: t.Statement): t.Node =>
  (node as t.ExportNamedDeclaration).declaration ?? node;

/** In place, and through get(): Babel's paths hold on to this array and to their positions in it. */
export function setBody(program: NodePath<t.Program>, statements: t.Statement[]): void {
  statements.forEach((node, index) => (program.node.body[index] = node));
  program.get('body');
}

/** `const a = fn(), b = app();` becomes two statements, since a factory may need only one. */
export function splitDeclaration(node: t.Statement): t.Statement[] {
  const inner = declarationOf(node);
  if (inner.type !== 'VariableDeclaration' || inner.declarations.length < 2) return [node];
  return inner.declarations.map((each) => {
    const part = { ...inner, declarations: [each], loc: each.loc };
    return {
      ...(node === inner ? part : { ...node, declaration: part }),
      trailingComments: null,
    } as t.Statement;
  });
}

/** `export { a } from './a.js'` becomes an import and an export, since only an import can wait for the mocks. */
function splitReexport(compilation: Compilation, node: t.Statement, index: number): t.Statement[] {
  if (node.type !== 'ExportNamedDeclaration' || !node.source || node.exportKind === 'type') return [node];
  const { t: types } = compilation;
  const values = node.specifiers.filter((each) => (each as t.ExportSpecifier).exportKind !== 'type');
  const localAt = (position: number): t.Identifier => generated(compilation, `e${index}_${position}`);
  const imports = values.map((each, position) => {
    if (each.type === 'ExportNamespaceSpecifier') return types.importNamespaceSpecifier(localAt(position));
    return each.type === 'ExportSpecifier'
      ? types.importSpecifier(localAt(position), each.local)
      : types.importDefaultSpecifier(localAt(position));
  });
  const exports = values.map(({ exported }, position) => types.exportSpecifier(localAt(position), exported));
  const { source, attributes, loc } = node;
  return [
    { type: 'ImportDeclaration', specifiers: imports, source, attributes, loc },
    types.exportNamedDeclaration(null, exports),
  ];
}

export function splitStatements(compilation: Compilation, statements: t.Statement[]): void {
  const { program } = compilation;
  let split = statements.flatMap(splitDeclaration);
  if (!moduleTransformOf(compilation))
    split = split.flatMap((node, index) => splitReexport(compilation, node, index));
  if (split.length === program.node.body.length) return;
  setBody(program, split);
  program.scope.crawl();
}
