// Tells from a statement's form which top-level values it changes as it runs.
import type { NodePath, types as t } from '@babel/core';
import { isWrapper, keyOf, outermost, unwrap } from '../nodes';
import { isRunner, originOf } from '../read/test-runners';
import type { Unit, Use } from './units';

const RUNNER_GLOBALS = /^([fx]?(describe|it|test|context)|suite|specify|bench|(before|after)(All|Each)?)$/;
const CHECKS = /^(assert\w*|expect\w*|console|t|eq|\w*[eE]quals?)$/;
const ASSERTION_LIBRARIES = /^((node:)?assert(\/strict)?|chai|expect|should)$/;
const CONFIGURES_MOCK = /^mock[A-Z]/;
const PATCHES = /^(spyOn|spy|stub|replace|replaceProperty)$/;

const lastName = (callee: t.Node): string =>
  callee.type === 'Identifier' ? callee.name : (keyOf(callee) ?? '');

/** `a` in `a.b().c`, and in `mocked(a).b`. */
function rootName(start: t.Node): string | undefined {
  const node = unwrap(start);
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression')
    return rootName(node.object);
  if (node.type !== 'CallExpression') return undefined;
  return rootName(lastName(node.callee) === 'mocked' && node.arguments[0] ? node.arguments[0] : node.callee);
}

/** Tests, hooks and assertions, which must stay where they are. */
function onlyReads(callee: t.Node, { scope }: NodePath): boolean {
  const name = rootName(callee) ?? '';
  if (PATCHES.test(lastName(callee))) return false;
  const origin = originOf(name, scope) ?? '';
  if (isRunner(origin) || ASSERTION_LIBRARIES.test(origin)) return true;
  return CHECKS.test(name) || RUNNER_GLOBALS.test(name);
}

const isGivenToForEach = (callback: NodePath | null): boolean =>
  callback?.parent.type === 'CallExpression' && keyOf(callback.parent.callee) === 'forEach';

function isDiscarded({ parent, parentPath, key }: NodePath): boolean {
  if (parent.type === 'ExpressionStatement') return true;
  if (parent.type === 'ArrowFunctionExpression') return key === 'body';
  // What a compiler makes of an arrow function that `forEach` calls.
  if (parent.type === 'ReturnStatement') return isGivenToForEach(parentPath!.getFunctionParent());
  const handsOn = /^(Await|Unary|Sequence)Expression$/.test(parent.type) || isWrapper(parent);
  return (handsOn || /^(right|consequent|alternate)$/.test(String(key))) && isDiscarded(parentPath!);
}

function changes({ path, how }: Use): boolean {
  if (how === 'written') return true;
  // Calling a method of a global, such as a timer, changes nothing that a factory could read.
  const byCall = path.scope.getBinding((path.node as t.Identifier).name) !== undefined;
  let outer = outermost(path);
  if (outer.listKey === 'arguments' && outer.parent.type === 'CallExpression') {
    const { callee } = outer.parent;
    if (onlyReads(callee, path) || CONFIGURES_MOCK.test(lastName(callee))) return false;
    if (outer.key === 0 && PATCHES.test(lastName(callee))) return byCall;
    outer = outer.parentPath!;
  }
  while (outer.key === 'object' || outer.key === 'callee' || isWrapper(outer.parent))
    outer = outer.parentPath!;
  const { parent, node } = outer;
  if (node.type === 'CallExpression' || node.type === 'OptionalCallExpression') {
    const acts = isDiscarded(outer) || CONFIGURES_MOCK.test(lastName(node.callee));
    return byCall && acts && !onlyReads(node.callee, path);
  }
  const isTarget = outer.key === 'left' && parent.type === 'AssignmentExpression';
  return (
    isTarget || parent.type === 'UpdateExpression' || (parent as t.UnaryExpression).operator === 'delete'
  );
}

/** A callback given to the runner or a timer runs later; one given to `forEach` runs now. */
function runsWithStatement(use: Use, ownDepth = 0): boolean {
  let callback = use.path;
  for (let depth = use.depth; depth > ownDepth; depth--) {
    callback = callback.getFunctionParent() ?? callback;
    const { parent, key } = outermost(callback);
    if (parent.type !== 'CallExpression' || (key !== 'callee' && keyOf(parent.callee) !== 'forEach'))
      return false;
  }
  return true;
}

/** `db` for `const { query } = db`: what configures `query` configures `db` too. */
function aliasedName(unit: Unit | undefined): string | undefined {
  const node = unit?.path.node;
  const inner = node?.type === 'ExportNamedDeclaration' ? node.declaration : node;
  const init = inner?.type === 'VariableDeclaration' && inner.declarations[0]?.init;
  if (!init) return undefined;
  const value = unwrap(init);
  if (value.type !== 'CallExpression' || lastName(value.callee) === 'mocked') return rootName(value);
  return PATCHES.test(lastName(value.callee)) && value.arguments[0]
    ? rootName(value.arguments[0])
    : undefined;
}

/** Fills in each statement's `configures` and `rebinds`. */
export function readChanges(units: Unit[]): void {
  const declaring = new Map(units.flatMap((unit) => unit.declares.map((name) => [name, unit])));
  for (const { uses, configures, rebinds } of units) {
    const called = new Set<string>();
    const note = (use: Use): void => {
      if (use.how === 'called') called.add(use.name);
      else if (changes(use)) configures.add(use.name);
      if (use.how === 'written') rebinds.add(use.name);
    };
    uses.filter((use) => runsWithStatement(use)).forEach(note);
    // `setUp()` configures whatever the function's own body does.
    for (const name of called) {
      declaring
        .get(name)
        ?.uses.filter((use) => use.depth > 0 && runsWithStatement(use, 1))
        .forEach(note);
    }
    for (const name of configures) {
      const original = aliasedName(declaring.get(name));
      if (original) configures.add(original);
    }
  }
}
