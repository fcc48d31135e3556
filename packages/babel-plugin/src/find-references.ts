// The one walk over a file's code. It only collects; the rewrites work from its lists.
import type { NodePath, types as t } from '@babel/core';
import { type ImportCall, isImportCall, keyOf, outermost } from './build';
import { type Compilation, generated } from './compilation';

export type Reference = NodePath<t.Identifier | t.JSXIdentifier>;

export interface References {
  /** By name. A name may stand for several bindings. */
  reads: Map<string, Reference[]>;
  writes: Map<string, Reference[]>;
  /** Names that a type mentions. */
  types: Set<string>;
  imports: NodePath<ImportCall>[];
  /** Calls of anything named `require`, and of `createRequire`. */
  requires: NodePath<t.CallExpression>[];
  createRequires: NodePath<t.CallExpression>[];
  /** Has `import.meta` or a top-level `await`. */
  needsModule: boolean;
}

function isWritten(path: NodePath): boolean {
  const { parent, key, listKey, parentPath } = outermost(path);
  if (parent.type === 'UpdateExpression' || parent.type === 'RestElement') return true;
  if (parent.type === 'ArrayPattern') return listKey === 'elements';
  if (parent.type === 'ObjectProperty') return key === 'value' && parentPath!.parent.type === 'ObjectPattern';
  return key === 'left' && /^(Assignment(Expression|Pattern)|For(In|Of)Statement)$/.test(parent.type);
}

/** In an enum that is left for a later tool, a bare name may be an earlier member. */
function isEnumMember(path: Reference): boolean {
  const members = path.findParent((outer) => outer.isTSEnumMember())?.container as
    t.TSEnumMember[] | undefined;
  return members?.some(({ id }) => id.type === 'Identifier' && id.name === path.node.name) ?? false;
}

const isVitestCall = (node: t.Node, method: RegExp): boolean =>
  node.type === 'CallExpression' &&
  node.callee.type === 'MemberExpression' &&
  /^(vi|vitest)$/.test((node.callee.object as t.Identifier).name ?? '') &&
  method.test(keyOf(node.callee) ?? '');

const TYPES =
  'TSType|TSTypeAnnotation|TSInterfaceDeclaration|TSTypeAliasDeclaration|TSDeclareFunction|TSDeclareMethod|TSIndexSignature';

export function findReferences(compilation: Compilation, isWanted: (name: string) => boolean): References {
  const { t: types } = compilation;
  const found: References = {
    reads: new Map(),
    writes: new Map(),
    types: new Set(),
    imports: [],
    requires: [],
    createRequires: [],
    needsModule: false,
  };
  let hasEnums = false;
  const skipType = (path: NodePath): void => {
    types.traverseFast(path.node, (node) => void (node.type === 'Identifier' && found.types.add(node.name)));
    path.skip();
  };

  function visitName(path: Reference): void {
    const { name } = path.node;
    if (!isWanted(name) || path.parent.type === 'JSXClosingElement') return;
    const written = isWritten(path);
    if (!written && (!(path as NodePath).isReferencedIdentifier() || (hasEnums && isEnumMember(path))))
      return;
    const table = written ? found.writes : found.reads;
    table.get(name)?.push(path) ?? table.set(name, [path]);
  }

  function visitImport(path: NodePath<ImportCall>): void {
    // Vitest turns these back into paths.
    if (!isVitestCall(path.parent, /^(do|un|doUn)?mock$/i)) found.imports.push(path);
  }

  function visitCall(path: NodePath<t.CallExpression>): void {
    const { callee } = path.node;
    const name = callee.type === 'Identifier' ? callee.name : keyOf(callee);
    // Vitest moves vi.hoisted() above our own first statement.
    if (name === generated(compilation, 'paths').name || isVitestCall(path.node, /^hoisted$/)) path.skip();
    else if (callee.type === 'Import') visitImport(path);
    else if (name === 'require' && callee.type === 'Identifier') found.requires.push(path);
    else if (name === 'createRequire') found.createRequires.push(path);
  }

  compilation.program.traverse({
    [TYPES]: skipType,
    Flow: (path: NodePath) =>
      /^(TypeCast|As|AsConst)Expression$/.test(path.type) ? undefined : skipType(path),
    'ImportDeclaration|ExportSpecifier|TSImportEqualsDeclaration|JSXClosingElement': (path: NodePath) =>
      path.skip(),
    TSEnumDeclaration: () => void (hasEnums = true),
    Identifier: visitName,
    JSXIdentifier: visitName,
    CallExpression: visitCall,
    MetaProperty: ({ node }: NodePath<t.MetaProperty>) =>
      void (found.needsModule ||= node.meta.name === 'import'),
    AwaitExpression: (path: NodePath) => void (found.needsModule ||= !path.getFunctionParent()),
    ...('ImportExpression' in types.VISITOR_KEYS && {
      ImportExpression: (path: NodePath<ImportCall>) => void (isImportCall(path.node) && visitImport(path)),
    }),
  } as Parameters<NodePath['traverse']>[0]);
  return found;
}
