// Moves top-level mocks, and what they need, to the top. Runs before other plugins, while the statements
// are as the user wrote them. Imports stay where they are; markers say at which step each will load.
//
//   import { run } from '../hoisting/app.js';            _ls.hoist(_ls_file, 3, 0).mock('./db.js', () => ({ query }));
//   const query = fn();                   →    const query = fn();
//   mock('./db.js', () => ({ query }));        _ls.settle(_ls_file, 0);
//                                              _ls_load(1);
import type { NodePath, types as t } from '@babel/core';
import { group } from '../collections';
import { callRuntime, type Compilation, generated, importerOf } from '../compilation';
import {
  array,
  awaited,
  call,
  isWrapper,
  keyOf,
  literal,
  member,
  statement,
  staticString,
  swap,
  unwrap,
} from '../nodes';
import { originalLine } from '../original-position';
import type { ApiCalls } from '../read/recognise-api';
import { jestMockChain } from './adopt-jest';
import { jsxFactories } from './jsx-factories';
import { type HoistedCall, type Plan, planOrder } from './plan-order';
import { preambleLength } from './preamble';
import { readStatements, readUses } from './read-statements';
import { declarationOf, setBody, splitStatements } from './split-statements';
import type { Unit } from './units';

/** The expressions that a statement is there for: `x` in `x;`, `await x;` and `const handle = x;`. */
function subjectsOf(path: NodePath): NodePath[] {
  const inside = (key: string): NodePath[] => [path.get(key)].flat().flatMap(subjectsOf);
  if (!path.node) return [];
  if (path.isExportNamedDeclaration()) return inside('declaration');
  if (path.isVariableDeclaration()) return path.node.kind.includes('using') ? [] : inside('declarations');
  if (path.isVariableDeclarator()) return inside('init');
  if (path.isAwaitExpression() || path.isUnaryExpression()) return inside('argument');
  return path.isExpressionStatement() || isWrapper(path.node) ? inside('expression') : [path];
}

function callsIn(compilation: Compilation, path: NodePath, api: ApiCalls): NodePath<t.CallExpression>[] {
  return subjectsOf(path).flatMap((subject) =>
    subject.isCallExpression() && (api.get(subject.node)?.kind ?? 'hoisted') !== 'hoisted'
      ? [subject]
      : jestMockChain(compilation, subject),
  );
}

function describe(unit: Unit, path: NodePath<t.CallExpression>, api: ApiCalls): HoistedCall {
  const kind = api.get(path.node)?.kind ?? (keyOf(path.node.callee) === 'unmock' ? 'unmock' : 'jest');
  const uses = path.get('arguments').flatMap((argument, index) => {
    let inner = argument as NodePath;
    while (isWrapper(inner.node)) inner = inner.get('expression') as NodePath;
    return readUses(inner, index === (kind === 'hoisted' ? 0 : 1));
  });
  return { unit, index: unit.index, call: path, kind, specifier: staticString(path.node.arguments[0]), uses };
}

const callbacksIn = (api: ApiCalls): t.CallExpression[] =>
  [...api].flatMap(([node, { kind }]) => (kind === 'hoisted' ? [node] : []));

/** The calls of `hoisted`, each with the whole statement that it is in. */
function describeCallbacks(units: Unit[], api: ApiCalls): HoistedCall[] {
  const wanted = new Set<t.Node>(callbacksIn(api));
  const found: HoistedCall[] = [];
  for (const unit of wanted.size > 0 ? units : [])
    unit.path.traverse({
      CallExpression: (path) => void (wanted.has(path.node) && found.push(describe(unit, path, api))),
    });
  return found;
}

/** Whether evaluating an argument can neither fail nor depend on anything. */
function isInert(argument: t.Node): boolean {
  const node = unwrap(argument);
  if (node.type === 'ObjectExpression') {
    return node.properties.every(
      (each) => each.type === 'ObjectProperty' && !each.computed && isInert(each.value),
    );
  }
  return /(FunctionExpression|(String|Boolean|Null|Numeric)Literal)$/.test(node.type);
}

/** A file with no top-level await can be required, and its importers' other imports wait for it. */
function finishesAtOnce({ call: path, kind }: HoistedCall): boolean {
  if (kind !== 'mock') return true;
  const factory = path.node.arguments[1] && unwrap(path.node.arguments[1]);
  if (factory?.type !== 'ArrowFunctionExpression' || factory.async || factory.params.length > 0) return false;
  return /^(Object|Class|(Arrow)?Function)Expression$/.test(unwrap(factory.body).type);
}

/** mock(…)  →  _ls.hoist(_ls_file, line, step, needs).mock(…) */
function callThroughHoist(compilation: Compilation, each: HoistedCall, plan: Plan): void {
  const { call: path, kind } = each;
  const needs = plan.needs.get(each) ?? [];
  const hoisted = callRuntime(
    compilation,
    'hoist',
    importerOf(compilation),
    literal(originalLine(compilation.file, path.node)),
    literal(plan.readyAt.get(each) ?? 0),
    ...(needs.length > 0 ? [array(needs.map(literal))] : []),
  );
  const isAwaited = path.findParent(({ node }) => !isWrapper(node))!.isAwaitExpression();
  const callee = member(hoisted, kind === 'hoisted' && isAwaited ? 'awaitHoisted' : kind);
  // Stack traces take the position of a call from its callee's last name.
  callee.property.loc = path.node.callee.loc;
  path.node.callee = callee;
  // The step's marker awaits it, once its factory can run.
  if (kind !== 'hoisted' && path.parentPath.isAwaitExpression()) swap(path.parentPath, path.node);
}

const staysInPlace = ({ path }: Unit): boolean =>
  path.isImportDeclaration() ||
  /^(FunctionDeclaration|TSDeclareFunction)$/.test(declarationOf(path.node).type);

function liftedStatements(compilation: Compilation, calls: HoistedCall[], plan: Plan): t.Statement[] {
  const marker = (step: number): t.Statement =>
    statement(call(generated(compilation, 'load'), literal(step)));
  const dependent = new Set(
    calls.filter((each) => !each.call.node.arguments.every(isInert)).map(({ unit }) => unit),
  );
  // Declared before all else, so that no module can load the real one while a factory still waits.
  const first = calls.filter(({ unit }) => !dependent.has(unit));
  // The first marker also ends what the CommonJS transform puts on top.
  const statements = new Set<t.Statement>([marker(0), ...first.map(({ unit }) => unit.path.node)]);
  const readyAt = group(calls, (each) => [plan.readyAt.get(each)]);

  let loadedAhead = !compilation.jestActuals;
  const loadAhead = (): void => {
    if (!loadedAhead)
      statements.add(statement(awaited(call(member(generated(compilation, 'jest'), 'loadAhead')))));
    loadedAhead = true;
  };
  plan.steps.forEach((units, step) => {
    if (step > 0) statements.add(marker(step));
    for (const unit of units.filter((each) => each !== plan.jsx && !staysInPlace(each))) {
      if (unit.uses.some((use) => use.depth === 0 && keyOf(use.path.parent) === 'requireActual')) loadAhead();
      statements.add(unit.path.node);
    }
    const ready = readyAt.get(step) ?? [];
    for (const { unit } of ready) statements.add(unit.path.node);
    if (ready.length > 0)
      statements.add(statement(callRuntime(compilation, 'settle', importerOf(compilation), literal(step))));
  });
  loadAhead();
  return [...statements, marker(plan.steps.length)];
}

/** Gives the calls that it has hoisted. */
export function hoistMocks(compilation: Compilation, api: ApiCalls, isConverted: boolean): Set<t.Node> {
  const { program } = compilation;
  const defers = compilation.target.defersImports;
  if (api.size === 0 && !compilation.jestActuals && !defers) return new Set();
  const hoistsMock = (path: NodePath): boolean => callsIn(compilation, path, api).length > 0;
  if (!defers && callbacksIn(api).length === 0 && !program.get('body').some(hoistsMock)) return new Set();

  splitStatements(compilation);
  const preamble = program.node.body.slice(0, preambleLength(compilation, isConverted));
  const units = readStatements(compilation, preamble.length);
  const calls = units.flatMap((unit) =>
    callsIn(compilation, unit.path, api).map((path) => describe(unit, path, api)),
  );
  const callbacks = describeCallbacks(units, api);
  const plan = planOrder(units, calls, callbacks, jsxFactories(compilation));
  const lifted = liftedStatements(compilation, calls, plan);
  for (const each of [...calls, ...callbacks])
    if (api.has(each.call.node)) callThroughHoist(compilation, each, plan);

  const stepOf = new Map(plan.steps.flatMap((units, step) => units.map((unit) => [unit, step])));
  const importSteps = (unit: Unit): [t.Identifier, number][] =>
    unit.path.isImportDeclaration()
      ? unit.path.node.specifiers.map(({ local }) => [local, stepOf.get(unit) ?? plan.steps.length])
      : [];
  const jsxStep = plan.steps.findIndex((step) => step.includes(plan.jsx));
  compilation.hoisting = {
    paths: calls.flatMap(({ specifier, call: path }) =>
      specifier !== undefined && api.has(path.node) ? [specifier] : [],
    ),
    needed: [...new Set([...plan.needs.values()].flat())],
    steps: new Map(units.flatMap(importSteps)),
    jsxStep: jsxStep < 0 ? undefined : jsxStep,
    lastStep: plan.steps.length,
    waits: new Set(calls.filter((each) => !finishesAtOnce(each)).map((each) => plan.readyAt.get(each)!)),
  };

  setBody(program, [...new Set([...preamble, ...lifted, ...program.node.body])]);
  return new Set(calls.map((each) => each.call.node));
}
