// Reads each top-level statement into a record of the names that it declares, uses and configures.
import type { NodePath, types as t } from '@babel/core';
import { isImportCall, isWrapper, keyOf, outermost, sourceOf, staticString, unwrap } from '../build';
import type { Compilation } from '../compilation';
import { isOurs, isRunner } from '../test-runners';

/** The name that JSX uses: the factory that another plugin will import. */
export const JSX = '<jsx>';

export interface Use {
  name: string;
  path: NodePath;
  /** How many functions lie between the statement and the use. */
  depth: number;
  /** Inside a function that is only stored or handed on, so it does not run with the statement. */
  later: boolean;
  /** `stored`: only handed on. `inspected`: anything else that reads it, which may run its functions. */
  how: 'stored' | 'inspected' | 'called' | 'written';
}

export interface Unit {
  path: NodePath<t.Statement>;
  index: number;
  declares: string[];
  uses: Use[];
  /** The modules that it loads as it runs, apart from ours and the runner's. */
  loads: string[];
  /** The names whose value it may change as it runs. */
  configures: Set<string>;
}

const isMockMethod = (node: t.Node): boolean => /^mock[A-Z]/.test(keyOf(node) ?? '');
const makesMock = (callee: t.Node): boolean =>
  isMockMethod(callee) ||
  keyOf(callee) === 'fn' ||
  (callee.type === 'Identifier' && /^(fn|mocked)$/.test(callee.name));

/** Whether the value at `path` ends up in `root`'s result without anything looking into it. */
function isStored(path: NodePath, root: NodePath): boolean {
  for (let inner = path, nested = false; inner !== root; inner = inner.parentPath!) {
    const { parent, key, listKey } = inner;
    if (parent.type === 'ObjectExpression' || parent.type === 'ArrayExpression') nested = true;
    else if (parent.type === 'CallExpression' && makesMock(parent.callee)) nested ||= listKey === 'arguments';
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
    let outerFunction: NodePath | undefined;
    for (let inner = path; inner !== root.parentPath; inner = inner.parentPath!) {
      const isField = inner.key === 'value' && /^Class\w*Property$/.test(inner.parent.type);
      const waits = inner.isFunction() || (isField && !(inner.parent as t.ClassProperty).static);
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
  root.traverse({
    'TSType|TSTypeAnnotation|TSInterfaceDeclaration|TypeAnnotation': (path: NodePath) => path.skip(),
    'JSXElement|JSXFragment': (path: NodePath) => note(JSX, path, 'inspected'),
    'Identifier|JSXIdentifier'(path: NodePath<t.Identifier>) {
      if ((path as NodePath).isReferencedIdentifier()) note(path.node.name, path);
    },
    AssignmentExpression(path: NodePath<t.AssignmentExpression>) {
      noteWrites(path, path.get('left'));
    },
    UpdateExpression: (path: NodePath<t.UpdateExpression>) => noteWrites(path, path.get('argument')),
  } as Parameters<NodePath['traverse']>[0]);
  return uses;
}

/** `a` in `a.b().c`, and in `mocked(a).b`. */
function rootName(start: t.Node): string | undefined {
  const node = unwrap(start);
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression')
    return rootName(node.object);
  if (node.type !== 'CallExpression') return undefined;
  const seesThrough = rootName(node.callee) === 'mocked' || keyOf(node.callee) === 'mocked';
  return rootName(seesThrough && node.arguments[0] ? node.arguments[0] : node.callee);
}

const ONLY_READS = /^(assert\w*|expect|console|t|describe|it|test|suite|(before|after)\w*|eq|\w*[eE]quals?)$/;

/** Whether the statement around `use` changes the value that the name holds, as far as its form tells. */
export function configures({ name, path, how }: Use): boolean {
  if (how === 'written') return true;
  let outer = outermost(path);
  const receiver = outer.listKey === 'arguments' && outer.parent.type === 'CallExpression' && outer.parent;
  if (receiver) {
    const callee = rootName(receiver.callee) ?? '';
    if (ONLY_READS.test(callee) || /^mock[A-Z]/.test(keyOf(receiver.callee) ?? '')) return false;
    outer = outer.parentPath!;
  }
  while (outer.key === 'object' || outer.key === 'callee' || isWrapper(outer.parent))
    outer = outer.parentPath!;
  const { parent, node } = outer;
  const discarded =
    (parent.type === 'AwaitExpression' ? outer.parentPath!.parent : parent).type === 'ExpressionStatement';
  const isCallback = outer.key === 'body' && parent.type === 'ArrowFunctionExpression';
  if (node.type === 'CallExpression') return (discarded || isCallback) && !ONLY_READS.test(name);
  const isTarget = outer.key === 'left' && parent.type === 'AssignmentExpression';
  return (
    isTarget || parent.type === 'UpdateExpression' || (parent as t.UnaryExpression).operator === 'delete'
  );
}

function declaredBy(path: NodePath<t.Statement>): string[] {
  const inner = path.isExportDeclaration() ? (path.node as t.ExportNamedDeclaration).declaration : path.node;
  if (inner && 'id' in inner && inner.id?.type === 'Identifier') return [inner.id.name];
  const declares = inner?.type === 'VariableDeclaration' || inner?.type === 'ImportDeclaration';
  return declares ? Object.keys(path.getOuterBindingIdentifiers()) : [];
}

function loadedBy(path: NodePath<t.Statement>): string[] {
  const specifiers: (string | undefined)[] = [];
  if (path.isImportDeclaration()) specifiers.push(path.node.source.value);
  path.traverse({
    Function: (inner) => inner.skip(),
    TSExternalModuleReference: ({ node }) => void specifiers.push(node.expression.value),
    enter({ node }) {
      if (isImportCall(node)) specifiers.push(staticString(sourceOf(node)) ?? '');
      else if (
        node.type === 'CallExpression' &&
        node.callee.type === 'Identifier' &&
        node.callee.name === 'require'
      ) {
        specifiers.push(staticString(node.arguments[0]) ?? '');
      }
    },
  });
  if (path.isFunctionDeclaration()) return [];
  return specifiers.filter((each): each is string => each !== undefined && !isOurs(each) && !isRunner(each));
}

/** A callback given to the runner or a timer runs later; one given to `forEach` runs now. */
export function runsWithStatement(use: Use, ownDepth = 0): boolean {
  let callback = use.path;
  for (let depth = use.depth; depth > ownDepth; depth--) {
    callback = callback.getFunctionParent() ?? callback;
    const { parent, key } = outermost(callback);
    if (parent.type !== 'CallExpression' || (key !== 'callee' && keyOf(parent.callee) !== 'forEach'))
      return false;
  }
  return true;
}

export function readStatements({ program }: Compilation): Unit[] {
  const units = program.get('body').map((path, index): Unit => {
    const uses = path.isImportDeclaration() ? [] : readUses(path);
    const changed = uses.filter((use) => runsWithStatement(use) && configures(use)).map((use) => use.name);
    return {
      path,
      index,
      declares: declaredBy(path),
      uses,
      loads: loadedBy(path),
      configures: new Set(changed),
    };
  });

  // `setUp();` configures whatever the function's own body does.
  const declaring = new Map(units.flatMap((unit) => unit.declares.map((name) => [name, unit])));
  for (const unit of units) {
    const called = new Set(
      unit.uses.filter((use) => use.how === 'called' && use.depth === 0).map((use) => use.name),
    );
    for (const name of unit.path.isExpressionStatement() ? called : []) {
      for (const use of declaring.get(name)?.uses ?? []) {
        if (use.depth === 0 || !runsWithStatement(use, 1)) continue;
        if (use.how === 'called') called.add(use.name);
        else if (configures(use)) unit.configures.add(use.name);
      }
    }
    // Calling a function leaves the function as it was.
    for (const name of called) unit.configures.delete(name);
  }
  return units;
}
