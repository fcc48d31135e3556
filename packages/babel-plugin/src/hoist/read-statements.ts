// Reads each top-level statement into a `Unit`: the names that it declares, uses and changes, and the modules it loads.
import type { NodePath, types as t } from '@babel/core';
import type { Compilation } from '../compilation';
import {
  hasModuleSyntax,
  isImportCall,
  isWrapper,
  keyOf,
  outermost,
  pathsOutsideFunctions,
  sourceOf,
  staticString,
  unwrap,
} from '../nodes';
import { loadIn, valueOf } from '../read/compiled-shapes';
import { isRead } from '../read/find-references';
import { isRequire, originOf } from '../read/origins';
import { holdsHelpers, isApiOrRunner, isRunner } from '../read/specifiers';
import { isMockMethod, makesMock } from './read-calls';
import { readChanges } from './read-changes';
import { JSX, type Unit, type Use } from './units';

const STORING_PARENTS =
  /^(ExpressionStatement|ClassBody|Class(Declaration|Expression)|Export\w+Declaration)$/;

/** Whether the value at `path` only ends up in a variable or in a factory's result, with nothing looking into it. */
function isStored(path: NodePath, root: NodePath): boolean {
  for (let inner = path, nested = false; inner !== root; inner = inner.parentPath!) {
    const { parent, parentPath, key, listKey } = inner;
    if (parent.type === 'ObjectExpression' || parent.type === 'ArrayExpression') nested = true;
    else if (parentPath!.isCallExpression() && makesMock(parentPath)) nested ||= listKey === 'arguments';
    else if (
      parent.type === 'ReturnStatement' ||
      (key === 'body' && parent.type === 'ArrowFunctionExpression')
    ) {
      // In `() => fake`, the runtime reads the keys of `fake`, so it is inspected. In `() => ({ fake })` it is not.
      return inner.getFunctionParent() === root && (nested || !path.isIdentifier());
    } else if (parent.type === 'VariableDeclarator' || parent.type === 'AssignmentExpression') {
      const target = parent.type === 'VariableDeclarator' ? parent.id : parent.left;
      return !target.type.endsWith('Pattern') && !inner.getFunctionParent();
    } else {
      const passesOn =
        isWrapper(parent) ||
        isMockMethod(parent) ||
        STORING_PARENTS.test(parent.type) ||
        (key === 'value' && parent.type.endsWith('Property'));
      if (!passesOn || key === 'superClass') return false;
    }
  }
  return true;
}

function howUsed(path: NodePath, root: NodePath): Use['how'] {
  const { parent, key } = outermost(path);
  if (key === 'callee' || key === 'tag') return 'called';
  return parent.type !== 'SpreadElement' && isStored(path, root) ? 'stored' : 'inspected';
}

/** The functions and instance fields between a use and `root`, innermost first. Their code runs later. */
function functionsAround(path: NodePath, root: NodePath): NodePath[] {
  const found: NodePath[] = [];
  let inDecorator = false;
  for (
    let inner = path, child = path;
    inner !== root.parentPath;
    [child, inner] = [inner, inner.parentPath!]
  ) {
    const isField = inner.key === 'value' && /^Class\w*Property$/.test(inner.parent.type);
    // A method's computed key and its decorators, including those of parameters, run where the method is defined.
    const isBody = inner.isFunction() && child.key !== 'key' && !inDecorator;
    inDecorator = inner.isDecorator() || (inDecorator && !inner.isFunction() && !inner.isClass());
    if (isBody || (isField && !(inner.parent as t.ClassProperty).static)) found.push(inner);
  }
  return found;
}

/** The uses of top-level names under `root`. If `root` is a factory, its own body counts as running at once. */
export function readUses(root: NodePath, isFactory = false): Use[] {
  const uses: Use[] = [];
  function note(name: string, path: NodePath, how?: Use['how']): void {
    if (path.scope.getBinding(name)?.scope.path.isProgram() === false) return;
    const functions = functionsAround(path, root).filter((each) => !(isFactory && each === root));
    const later = functions.length > 0 && isStored(functions.at(-1)!, root);
    uses.push({ name, path, depth: functions.length, later, how: how ?? howUsed(path, root) });
  }
  function noteWrites(path: NodePath): void {
    const target = path.get(path.isUpdateExpression() ? 'argument' : 'left') as NodePath;
    if (target.isVariableDeclaration() || unwrap(target.node).type === 'MemberExpression') return;
    for (const name of Object.keys(target.getBindingIdentifiers())) note(name, path, 'written');
  }

  if (root.isIdentifier()) note(root.node.name, root, isFactory ? 'called' : 'inspected');
  if (root.isForXStatement()) noteWrites(root);
  root.traverse({
    'TSType|TSTypeAnnotation|TSInterfaceDeclaration|FlowType': (path: NodePath) => path.skip(),
    'JSXElement|JSXFragment': (path: NodePath) => note(JSX, path, 'inspected'),
    'Identifier|JSXIdentifier'(path: NodePath<t.Identifier>) {
      if (isRead(path)) note(path.node.name, path);
    },
    MetaProperty: (path: NodePath<t.MetaProperty>) =>
      note(`${path.node.meta.name}.${path.node.property.name}`, path),
    'AssignmentExpression|ForXStatement|UpdateExpression': noteWrites,
  } as Parameters<NodePath['traverse']>[0]);
  return uses;
}

function declaredBy(path: NodePath<t.Statement>): string[] {
  const inner = path.isExportDeclaration() ? (path.node as t.ExportNamedDeclaration).declaration : path.node;
  if (inner && 'id' in inner && inner.id?.type === 'Identifier') return [inner.id.name];
  const declares = inner?.type === 'VariableDeclaration' || inner?.type === 'ImportDeclaration';
  if (declares) return Object.keys(path.getOuterBindingIdentifiers());
  // A `var` inside a block or a loop belongs to the top level too.
  return pathsOutsideFunctions(path)
    .filter((each) => each.isVariableDeclaration({ kind: 'var' }) && !each.scope.getFunctionParent())
    .flatMap((each) => Object.keys(each.getOuterBindingIdentifiers()));
}

/** The node that holds the specifier, if `path` is an import of any kind or a `require`. */
function specifierAt({ node, scope }: NodePath): t.Node | undefined {
  if (node.type === 'ImportDeclaration') return node.source;
  if (node.type === 'TSExternalModuleReference') return node.expression;
  if (isImportCall(node)) return sourceOf(node);
  return node.type === 'CallExpression' && isRequire(originOf(node.callee, scope))
    ? node.arguments[0]
    : undefined;
}

const loadedBy = (path: NodePath): string[] =>
  [path, ...pathsOutsideFunctions(path)]
    .flatMap((inner) => specifierAt(inner) ?? [])
    .map((node) => staticString(node) ?? '')
    .filter((specifier) => !isApiOrRunner(specifier));

function readUnit(path: NodePath<t.Statement>, index: number): Unit {
  const loads = loadedBy(path);
  const uses = path.isImportDeclaration() ? [] : readUses(path);
  // Unlike an import, a `require` runs after the statements above it, so the module that it loads may read the
  // environment variables that they set. That counts as a use of `process`.
  if (!path.isImportDeclaration() && loads.some((each) => each.startsWith('.') && !each.endsWith('.json')))
    uses.push({ name: 'process', path, depth: 0, later: false, how: 'inspected' });
  return { path, index, declares: declaredBy(path), uses, loads, mutates: new Set(), reassigns: new Set() };
}

/** Of the preamble, only the declarations become units. They stay on top, but a factory may need what they use. */
export function readStatements({ program }: Compilation, preamble: t.Statement[]): Unit[] {
  const isUnit = (path: NodePath, index: number): boolean =>
    index >= preamble.length || (path.isDeclaration() && loadedBy(path).length === 0);
  const units = program.get('body').filter(isUnit).map(readUnit);
  readChanges(units);
  return units;
}

function callsJest(start: t.Node): boolean {
  const node = valueOf(start);
  if (node.type === 'CallExpression') return callsJest(node.callee);
  if (node.type === 'MemberExpression') return keyOf(node) === 'jest' || callsJest(node.object);
  return node.type === 'Identifier' && /^(jest|_getJestObj)$/.test(node.name);
}

function loadsUsersModule(statement: NodePath): boolean {
  const loads = pathsOutsideFunctions(statement).flatMap(({ node }) => loadIn(node) ?? []);
  const specifiers = loads.map(({ call }) => staticString(call.arguments[0]) ?? '');
  return specifiers.some((each) => !isRunner(each) && !holdsHelpers(each));
}

/** In a file that was written as CommonJS, a compiler adds only these statements. The rest are the user's. */
function mayBeGenerated(node: t.Statement): boolean {
  if (node.type === 'ExpressionStatement') return callsJest(node.expression);
  if (node.type !== 'VariableDeclaration') return /^(Function|Empty)/.test(node.type);
  return node.declarations.every(
    ({ id, init }) => (id as t.Identifier).name?.startsWith('__') || loadIn(init),
  );
}

/**
 * The preamble is what another compiler has put at the top of a CommonJS file: its helpers, its table of exports, and
 * the `jest.mock` calls that it has hoisted. It stays above our hoisted code.
 */
export function readPreamble({ program }: Compilation, isConverted: boolean): t.Statement[] {
  if (hasModuleSyntax(program.node)) return [];
  const end = program
    .get('body')
    .findIndex((path) => loadsUsersModule(path) || !(isConverted || mayBeGenerated(path.node)));
  return program.node.body.slice(0, end < 0 ? undefined : end);
}
