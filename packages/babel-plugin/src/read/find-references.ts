// The one walk over a file's code. It only collects; the rewrites work from its lists.
import type { NodePath, types as t } from '@babel/core';
import { append } from '../collections';
import { type Compilation, generated } from '../compilation';
import { type ImportCall, isImportCall, keyOf, outermost } from '../nodes';
import { isGlobal, isRequire, originOf } from './origins';

export type Reference = NodePath<t.Identifier | t.JSXIdentifier>;

export interface References {
  /** By name. A name may stand for several bindings. */
  reads: Map<string, Reference[]>;
  /** Declarators and assignments. */
  writes: Map<string, Reference[]>;
  /** Names that a TypeScript type mentions. */
  types: Set<string>;
  /** TypeScript's syntax may still be in the file. */
  isTypeScript: boolean;
  imports: NodePath<ImportCall>[];
  /** Calls of the host's `require` or of one from `createRequire`, and calls of `createRequire` itself. */
  requires: NodePath<t.CallExpression>[];
  createRequires: NodePath<t.CallExpression>[];
  /** In our own output, of which a host may want the outline: the calls that stand for a `require`. */
  compiledRequires: NodePath<t.CallExpression>[];
  /** Has `import.meta` or a top-level `await`. */
  needsModule: boolean;
  hasDecorators: boolean;
}

export function isWritten(path: NodePath): boolean {
  const { parent, key, listKey, parentPath } = outermost(path);
  if (parent.type === 'UpdateExpression' || parent.type === 'RestElement') return true;
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent.type === 'VariableDeclarator') return key === 'id';
  if (parent.type === 'ArrayPattern') return listKey === 'elements';
  if (parent.type === 'ObjectProperty') return key === 'value' && parentPath!.parent.type === 'ObjectPattern';
  return key === 'left' && /^(Assignment(Expression|Pattern)|For(In|Of)Statement)$/.test(parent.type);
}

/** Babel takes most names in TypeScript's own syntax for references, also those that it declares. */
export function isRead(path: NodePath): boolean {
  const isDeclared =
    path.parent.type.startsWith('TS') && !/^(expression|initializer)$/.test(String(path.key));
  return !isDeclared && path.isReferencedIdentifier();
}

/** Outside every function, and outside the fields of a class's instances. */
export const runsAtLoad = (path: NodePath): boolean =>
  !path.findParent(
    (outer) =>
      outer.isFunction() ||
      (/^Class\w*Property$/.test(outer.type) && !(outer.node as t.ClassProperty).static),
  );

/** By name, because that is how Vitest finds the calls that it moves. */
export const isVitestCall = (node: t.Node, method: RegExp): boolean =>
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
    isTypeScript: /\.[cm]?tsx?$/.test(compilation.file.opts.filename ?? ''),
    imports: [],
    requires: [],
    createRequires: [],
    compiledRequires: [],
    needsModule: false,
    hasDecorators: false,
  };
  // Following each callee to its origin takes time, and few files need it.
  const mayCreateRequire = (compilation.file.code || 'createRequire').includes('createRequire');
  let hasWith = false;
  const skipType = (path: NodePath): void => {
    types.traverseFast(path.node, (node) => void (node.type === 'Identifier' && found.types.add(node.name)));
    found.isTypeScript = true;
    path.skip();
  };

  function visitName(path: Reference): void {
    const { name } = path.node;
    if (!isWanted(name)) return;
    const written = isWritten(path);
    if (!written && !isRead(path)) return;
    // Inside `with`, a name may be a property, and a call of it has a receiver.
    if (hasWith && !written && path.findParent((outer) => outer.isWithStatement())) return;
    append(written ? found.writes : found.reads, name, path);
  }

  function visitImport(path: NodePath<ImportCall>): void {
    // Vitest turns these back into paths.
    if (!isVitestCall(path.parent, /^(do|un|doUn)?mock$/i)) found.imports.push(path);
  }

  function visitCall(path: NodePath<t.CallExpression>): void {
    const { callee } = path.node;
    const name = callee.type === 'Identifier' ? callee.name : keyOf(callee);
    const origin = name === 'require' || mayCreateRequire ? originOf(callee, path.scope) : undefined;
    // After `const load = require`, a bundler decides for itself what `load()` means.
    const isAlias = isGlobal(origin, /^require$/) && path.scope.hasBinding(name ?? '');
    // Vitest moves vi.hoisted() above our own first statement.
    if (name === generated(compilation, 'paths').name || isVitestCall(path.node, /^hoisted$/)) path.skip();
    else if (callee.type === 'Import') visitImport(path);
    else if (callee.type === 'Identifier' && isRequire(origin) && !isAlias) found.requires.push(path);
    else if (origin?.steps.at(-1) === 'createRequire') found.createRequires.push(path);
    else if (name === 'requireLink' && types.isIdentifier(path.node.arguments[1], { name: 'require' }))
      found.compiledRequires.push(path);
  }

  compilation.program.traverse({
    [TYPES]: skipType,
    Flow: (path: NodePath) => (/^(TypeCast|As|AsConst)Expression$/.test(path.type) ? undefined : path.skip()),
    // The tool that compiles an enum folds its constants, which it cannot do through a lookup.
    'ImportDeclaration|ExportSpecifier|JSXClosingElement|TSEnumDeclaration': (path: NodePath) => path.skip(),
    'Declaration|ClassProperty'(path: NodePath) {
      if ((path.node as t.ClassProperty).declare) skipType(path);
    },
    WithStatement: () => void (hasWith = true),
    Decorator: () => void (found.hasDecorators = true),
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
