// Walks a file's code once, and lists where names are read and written and where modules are loaded. It changes
// nothing; the rewrites work from its lists.
import type { NodePath, types as t } from '@babel/core';
import { append } from '../collections';
import { type Compilation, generated, namesIn } from '../compilation';
import { calledName, type ImportCall, isImportCall, keyOf, outermost } from '../nodes';
import { isGlobal, isRequire, originOf, type Scope } from './origins';

export type Reference = NodePath<t.Identifier | t.JSXIdentifier>;

export interface References {
  /** By name, so one list can mix variables of several scopes. `referencesTo` picks those of one variable. */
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
  /**
   * The `_ls.requireLink` calls in a file that is already compiled, for a host that wants the outline of such a file.
   */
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

/** Babel takes most names in TypeScript's own syntax for references, even those that the syntax declares. */
export function isRead(path: NodePath): boolean {
  const isDeclared =
    path.parent.type.startsWith('TS') && !/^(expression|initializer)$/.test(String(path.key));
  return !isDeclared && path.isReferencedIdentifier();
}

/** Whether code runs as the file loads: it is outside every function, and outside the instance fields of classes. */
export const runsAtLoad = (path: NodePath): boolean =>
  !path.findParent(
    (outer) =>
      outer.isFunction() ||
      (/^Class\w*Property$/.test(outer.type) && !(outer.node as t.ClassProperty).static),
  );

/** Vitest moves `vi.hoisted()` above our header. It finds the call by its spelling, so this does too. */
export const isVitestHoisted = (node: t.Node): boolean => /^(vi|vitest)\.hoisted$/.test(calledName(node));

/** The entries of `reads` or `writes` for the variable that `name` means in `scope`. Without a scope, for a global. */
export function referencesTo(table: References['reads'], name: string, scope?: Scope): Reference[] {
  const variable = scope?.getBinding(name);
  return (table.get(name) ?? []).filter((path) => path.scope.getBinding(name) === variable);
}

/**
 * The reads of a variable that become lookups. Inside a class, the class's own name must stay real for private
 * members and `instanceof`, so there only `new Name()` is looked up.
 */
export function readsToLookUp({ reads }: References, name: string, scope: Scope): Reference[] {
  const isInOwnClass = (path: NodePath): boolean =>
    path.findParent((outer) => outer.isClass() && outer.node.id?.name === name) !== null;
  return referencesTo(reads, name, scope).filter(
    (path) => outermost(path).key === 'callee' || !isInOwnClass(path),
  );
}

/** A read of `object.name`. */
export interface MemberRead {
  path: NodePath<t.MemberExpression>;
  name: string;
  /** It is called as `object.name()`, so it gets the object as `this`. */
  isMethod: boolean;
}

/** Undefined unless a member with a fixed name is read from `object`. */
export function memberReadFrom(object: NodePath): MemberRead | undefined {
  const path = object.parentPath as NodePath<t.MemberExpression>;
  const name = object.key === 'object' ? keyOf(path.node) : undefined;
  if (name === undefined || isWritten(path)) return undefined;
  const { key, parent } = outermost(path);
  return { path, name, isMethod: key === 'tag' || (key === 'callee' && parent.type !== 'NewExpression') };
}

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
    for (const name of namesIn(compilation, path.node)) found.types.add(name);
    found.isTypeScript = true;
    path.skip();
  };

  function visitName(path: Reference): void {
    const { name } = path.node;
    if (!isWanted(name)) return;
    const written = isWritten(path);
    if (!written && !isRead(path)) return;
    // Inside `with`, a name may turn out to be a property, and a lookup would lose the receiver of a call to it.
    if (hasWith && !written && path.findParent((outer) => outer.isWithStatement())) return;
    append(written ? found.writes : found.reads, name, path);
  }

  function visitImport(path: NodePath<ImportCall>): void {
    // Vitest turns `vi.mock(import('./a.js'))` into `vi.mock('./a.js')`, so that module does not load.
    if (!/^(vi|vitest)\.(do|un|doUn)?[mM]ock$/.test(calledName(path.parent))) found.imports.push(path);
  }

  function visitCall(path: NodePath<t.CallExpression>): void {
    const { callee } = path.node;
    const name = callee.type === 'Identifier' ? callee.name : keyOf(callee);
    const origin = name === 'require' || mayCreateRequire ? originOf(callee, path.scope) : undefined;
    // After `const load = require`, bundlers differ on whether `load()` loads a module, so it is left alone.
    const isAlias = isGlobal(origin, /^require$/) && path.scope.hasBinding(name ?? '');
    // Our path probes are removed later, and code in `vi.hoisted()` runs before the lookups exist.
    if (name === generated(compilation, 'paths').name || isVitestHoisted(path.node)) path.skip();
    else if (callee.type === 'Import') visitImport(path);
    else if (callee.type === 'Identifier' && isRequire(origin) && !isAlias) found.requires.push(path);
    else if (origin?.steps.at(-1) === 'createRequire') found.createRequires.push(path);
    else if (name === 'requireLink' && types.isIdentifier(path.node.arguments[1], { name: 'require' }))
      found.compiledRequires.push(path);
  }

  compilation.program.traverse({
    [TYPES]: skipType,
    Flow: (path: NodePath) => (/^(TypeCast|As|AsConst)Expression$/.test(path.type) ? undefined : path.skip()),
    // The compiler of an enum evaluates its initialisers as constants, which it cannot do through a lookup.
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
