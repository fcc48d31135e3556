// Reads each top-level statement into a record of the names that it declares, uses and configures.
import type { NodePath, types as t } from '@babel/core';
import { isOurs } from '@liveseam/protocol';
import type { Compilation } from '../compilation';
import { isImportCall, isWrapper, outermost, sourceOf, staticString, unwrap } from '../nodes';
import { isRead } from '../read/find-references';
import { isRequire, originOf } from '../read/origins';
import { isRunner } from '../read/test-runners';
import { usesByLoading } from './environment';
import { isMockMethod, makesMock } from './read-calls';
import { readChanges } from './read-changes';
import type { Unit, Use } from './units';

/** The name that JSX uses: the factory that another plugin will import. */
export const JSX = '<jsx>';

/** Whether the value at `path` ends up in `root`'s result without anything looking into it. */
function isStored(path: NodePath, root: NodePath): boolean {
  for (let inner = path, nested = false; inner !== root; inner = inner.parentPath!) {
    const { parent, parentPath, key, listKey } = inner;
    if (parent.type === 'ObjectExpression' || parent.type === 'ArrayExpression') nested = true;
    else if (parentPath!.isCallExpression() && makesMock(parentPath)) nested ||= listKey === 'arguments';
    else if (
      parent.type === 'ReturnStatement' ||
      (key === 'body' && parent.type === 'ArrowFunctionExpression')
    ) {
      // The runtime reads the keys of a factory's whole result.
      return inner.getFunctionParent() === root && (nested || !path.isIdentifier());
    } else if (parent.type === 'VariableDeclarator' || parent.type === 'AssignmentExpression') {
      const target = parent.type === 'VariableDeclarator' ? parent.id : parent.left;
      return !target.type.endsWith('Pattern') && !inner.getFunctionParent();
    } else {
      const handsOn =
        isWrapper(parent) ||
        isMockMethod(parent) ||
        /^(ExpressionStatement|ClassBody|Class(Declaration|Expression)|Export\w+Declaration)$/.test(
          parent.type,
        ) ||
        (key === 'value' && parent.type.endsWith('Property'));
      if (!handsOn || key === 'superClass') return false;
    }
  }
  return true;
}

function howUsed(path: NodePath, root: NodePath): Use['how'] {
  const { parent, key } = outermost(path);
  if (key === 'callee' || key === 'tag') return 'called';
  return parent.type !== 'SpreadElement' && isStored(path, root) ? 'stored' : 'inspected';
}

/** The uses of top-level names under `root`. If it is a factory, its own body counts as running at once. */
export function readUses(root: NodePath, isFactory = false): Use[] {
  const uses: Use[] = [];
  const note = (name: string, path: NodePath, how?: Use['how']): void => {
    if (path.scope.getBinding(name)?.scope.path.isProgram() === false) return;
    let depth = 0;
    let inDecorator = false;
    let outerFunction: NodePath | undefined;
    for (
      let inner = path, child = path;
      inner !== root.parentPath;
      [child, inner] = [inner, inner.parentPath!]
    ) {
      const isField = inner.key === 'value' && /^Class\w*Property$/.test(inner.parent.type);
      // A method's computed key and decorators, its parameters' too, run where it is defined.
      const isBody = inner.isFunction() && child.key !== 'key' && !inDecorator;
      inDecorator = inner.isDecorator() || (inDecorator && !inner.isFunction() && !inner.isClass());
      const waits = isBody || (isField && !(inner.parent as t.ClassProperty).static);
      if (waits && !(isFactory && inner === root)) [depth, outerFunction] = [depth + 1, inner];
    }
    const later = outerFunction !== undefined && isStored(outerFunction, root);
    uses.push({ name, path, depth, later, how: how ?? howUsed(path, root) });
  };
  const noteWrites = (path: NodePath, target: NodePath): void => {
    if (unwrap(target.node).type === 'MemberExpression') return;
    for (const name of Object.keys(target.getBindingIdentifiers())) note(name, path, 'written');
  };

  if (root.isIdentifier()) note(root.node.name, root, isFactory ? 'called' : 'inspected');
  if (root.isForXStatement() && root.node.left.type !== 'VariableDeclaration')
    noteWrites(root, root.get('left'));
  root.traverse({
    'TSType|TSTypeAnnotation|TSInterfaceDeclaration|FlowType': (path: NodePath) => path.skip(),
    'JSXElement|JSXFragment': (path: NodePath) => note(JSX, path, 'inspected'),
    'Identifier|JSXIdentifier'(path: NodePath<t.Identifier>) {
      if (isRead(path)) note(path.node.name, path);
    },
    MetaProperty: (path: NodePath<t.MetaProperty>) =>
      note(`${path.node.meta.name}.${path.node.property.name}`, path),
    AssignmentExpression(path: NodePath<t.AssignmentExpression>) {
      noteWrites(path, path.get('left'));
    },
    ForXStatement(path: NodePath<t.ForXStatement>) {
      if (path.node.left.type !== 'VariableDeclaration') noteWrites(path, path.get('left'));
    },
    UpdateExpression: (path: NodePath<t.UpdateExpression>) => noteWrites(path, path.get('argument')),
  } as Parameters<NodePath['traverse']>[0]);
  return uses;
}

function declaredBy(path: NodePath<t.Statement>): string[] {
  const inner = path.isExportDeclaration() ? (path.node as t.ExportNamedDeclaration).declaration : path.node;
  if (inner && 'id' in inner && inner.id?.type === 'Identifier') return [inner.id.name];
  const declares = inner?.type === 'VariableDeclaration' || inner?.type === 'ImportDeclaration';
  if (declares) return Object.keys(path.getOuterBindingIdentifiers());
  const nested: string[] = [];
  path.traverse({
    'Function|Expression': (each: NodePath) => each.skip(),
    VariableDeclaration(each: NodePath<t.VariableDeclaration>) {
      if (each.node.kind === 'var') nested.push(...Object.keys(each.getOuterBindingIdentifiers()));
    },
  } as Parameters<NodePath['traverse']>[0]);
  return nested;
}

function loadedBy(path: NodePath<t.Statement>): string[] {
  const specifiers: (string | undefined)[] = [];
  if (path.isImportDeclaration()) specifiers.push(path.node.source.value);
  path.traverse({
    Function: (inner) => inner.skip(),
    TSExternalModuleReference: ({ node }) => void specifiers.push(node.expression.value),
    enter({ node, scope }) {
      if (isImportCall(node)) specifiers.push(staticString(sourceOf(node)) ?? '');
      else if (node.type === 'CallExpression' && isRequire(originOf(node.callee, scope)))
        specifiers.push(staticString(node.arguments[0]) ?? '');
    },
  });
  if (path.isFunctionDeclaration()) return [];
  return specifiers.filter((each): each is string => each !== undefined && !isOurs(each) && !isRunner(each));
}

/** Of the `preamble`, only the declarations count. They stay on top, but a factory may need what they use. */
export function readStatements({ program }: Compilation, preamble: t.Statement[]): Unit[] {
  const units = program
    .get('body')
    .filter(
      (path, index) => index >= preamble.length || (path.isDeclaration() && loadedBy(path).length === 0),
    )
    .map((path, index): Unit => {
      const loads = loadedBy(path);
      const uses = path.isImportDeclaration() ? [] : [...readUses(path), ...usesByLoading(path, loads)];
      return {
        path,
        index,
        declares: declaredBy(path),
        uses,
        loads,
        configures: new Set(),
        rebinds: new Set(),
      };
    });
  readChanges(units);
  return units;
}
