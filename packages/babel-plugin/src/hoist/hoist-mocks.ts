// Moves top-level mocks, and what they need, to the top. Runs before other plugins, while the statements
// are as the user wrote them. Imports stay where they are; markers say at which step each will load.
//
//   import { run } from './app.js';            _ls.hoist(_ls_file, 3, 0).mock('./db.js', () => ({ query }));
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
import { conditionalCallsIn, plainCallsIn } from './find-calls';
import { type HoistedCall, type Plan, planOrder, readsEnvironment } from './plan-order';
import { preambleLength } from './preamble';
import { readStatements, readUses } from './read-statements';
import { splitConditions } from './split-conditions';
import { declarationOf, setBody, splitStatements } from './split-statements';
import type { Unit } from './units';
import { watchPassedStatements } from './watch-passed-statements';

function describe(
  unit: Unit,
  path: NodePath<t.CallExpression>,
  api: ApiCalls,
  isConditional = false,
): HoistedCall {
  const kind = api.get(path.node)?.kind ?? (keyOf(path.node.callee) === 'unmock' ? 'unmock' : 'jest');
  const uses = path.get('arguments').flatMap((argument, index) => {
    let inner = argument as NodePath;
    while (isWrapper(inner.node)) inner = inner.get('expression') as NodePath;
    return readUses(inner, index === (kind === 'hoisted' ? 0 : 1));
  });
  const specifier = staticString(path.node.arguments[0]);
  return { unit, index: unit.index, call: path, kind, specifier, uses, isConditional };
}

/**
 * Also takes from the statement's uses those that declaring its mocks does not need: the callees' and the factories'.
 */
function describeMocks(compilation: Compilation, unit: Unit, api: ApiCalls): HoistedCall[] {
  const calls = [
    ...plainCallsIn(compilation, unit.path, api).map((path) => describe(unit, path, api)),
    ...conditionalCallsIn(unit.path, api).map((path) => describe(unit, path, api, true)),
  ];
  if (calls.length === 0) return calls;
  const unneeded = new Set<t.Node>(
    calls.flatMap(({ call: { node }, kind }) => [
      ...(kind === 'jest' ? [] : [node.callee]),
      ...node.arguments.map(unwrap).filter((each) => compilation.t.isFunction(each)),
    ]),
  );
  const jest = generated(compilation, 'jest').name;
  unit.uses = unit.uses.filter(
    ({ name, path }) => name !== jest && !path.find(({ node }) => unneeded.has(node)),
  );
  return calls;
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

/** A file with no top-level await can be required, and its importers' other imports wait for it. */
function finishesAtOnce({ call: path, kind }: HoistedCall): boolean {
  if (kind !== 'mock') return true;
  const factory = path.node.arguments[1] && unwrap(path.node.arguments[1]);
  if (factory?.type !== 'ArrowFunctionExpression' || factory.async || factory.params.length > 0) return false;
  return /^(Object|Class|(Arrow)?Function)Expression$/.test(unwrap(factory.body).type);
}

/** The paths of the modules that have loaded by the time that a condition is known. */
function loadedBefore({ isConditional, unit }: HoistedCall, { steps, jsx, staticImports }: Plan): string[] {
  const units = isConditional ? steps.flat() : [];
  const earlier = new Set([...staticImports, ...units.slice(0, units.indexOf(unit))]);
  return [...earlier].flatMap((each) => (each === jsx ? [] : each.loads.filter(Boolean)));
}

/** mock(…)  →  _ls.hoist(_ls_file, line, step, needs, loadedBefore).mock(…) */
function callThroughHoist(compilation: Compilation, each: HoistedCall, plan: Plan): void {
  const { call: path, kind } = each;
  const needs = plan.needs.get(each) ?? [];
  const lists = each.isConditional ? [needs, loadedBefore(each, plan)] : needs.length > 0 ? [needs] : [];
  const hoisted = callRuntime(
    compilation,
    'hoist',
    importerOf(compilation),
    literal(originalLine(compilation.file, path.node)),
    literal(plan.readyAt.get(each) ?? 0),
    ...lists.map((paths) => array(paths.map(literal))),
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

/** No factory runs before the imports for effects have. */
const settledAt = (each: HoistedCall, { readyAt, steps, effects }: Plan): number =>
  Math.max(
    readyAt.get(each)!,
    steps.findIndex(([first]) => first === effects.unit),
  );

function liftedStatements(compilation: Compilation, calls: HoistedCall[], plan: Plan): t.Statement[] {
  const marker = (step: number): t.Statement =>
    statement(call(generated(compilation, 'load'), literal(step)));
  // The first marker also ends what the CommonJS transform puts on top.
  const statements = new Set<t.Statement>([marker(0)]);
  const readyAt = group(calls, (each) => [settledAt(each, plan)]);
  const standIns = [plan.jsx, plan.effects.unit];

  let loadedAhead = !compilation.jestActuals;
  const loadAhead = (): void => {
    if (!loadedAhead)
      statements.add(statement(awaited(call(member(generated(compilation, 'jest'), 'loadAhead')))));
    loadedAhead = true;
  };
  plan.steps.forEach((units, step) => {
    if (step > 0) statements.add(marker(step));
    for (const unit of units.filter((each) => !standIns.includes(each) && !staysInPlace(each))) {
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
  const body = program.get('body');
  const conditional = body.flatMap((path) => conditionalCallsIn(path, api));
  const hoistsMock =
    conditional.length > 0 || body.some((path) => plainCallsIn(compilation, path, api).length > 0);
  if (!defers && !hoistsMock && callbacksIn(api).length === 0) return new Set();

  splitStatements(compilation, splitConditions(compilation, conditional));
  const preamble = program.node.body.slice(0, preambleLength(compilation, isConverted));
  const units = readStatements(compilation, preamble);
  const calls = units.flatMap((unit) => describeMocks(compilation, unit, api));
  const callbacks = describeCallbacks(units, api);
  const plan = planOrder(compilation, units, calls, callbacks);
  const lifted = liftedStatements(compilation, calls, plan);
  for (const each of [...calls, ...callbacks])
    if (api.has(each.call.node)) callThroughHoist(compilation, each, plan);

  const stepOf = new Map(plan.steps.flatMap((units, step) => units.map((unit) => [unit, step])));
  for (const unit of plan.staticImports) stepOf.set(unit, -1);
  const importSteps = (unit: Unit): [t.Identifier, number][] =>
    unit.path.isImportDeclaration()
      ? unit.path.node.specifiers.map(({ local }) => [local, stepOf.get(unit) ?? plan.steps.length])
      : [];
  const effectsStep = stepOf.get(plan.effects.unit);
  const mayWait = (each: HoistedCall): boolean =>
    !finishesAtOnce(each) || loadedBefore(each, plan).length > 0;
  compilation.hoisting = {
    paths: calls.flatMap(({ specifier, call: path }) =>
      specifier !== undefined && api.has(path.node) ? [specifier] : [],
    ),
    needed: [
      ...new Set([
        ...calls.flatMap((each) => [...plan.needs.get(each)!, ...loadedBefore(each, plan)]),
        ...plan.effects.loads.map(({ specifier }) => specifier),
      ]),
    ],
    effects:
      effectsStep === undefined
        ? undefined
        : {
            step: effectsStep,
            loads: plan.effects.loads,
            mocked: calls.flatMap(({ specifier }) => specifier ?? []),
          },
    callbackUsesGlobals: callbacks.some(({ uses }) => uses.some(readsEnvironment)),
    lateImports: [],
    steps: new Map(units.flatMap(importSteps)),
    jsxStep: stepOf.get(plan.jsx),
    lastStep: plan.steps.length,
    waits: new Set(calls.filter(mayWait).map((each) => settledAt(each, plan))),
  };

  const usersUnits = units.filter(({ path }) => !preamble.includes(path.node));
  const statements = watchPassedStatements(compilation, { units: usersUnits, calls, plan }, lifted);
  setBody(program, [...new Set([...preamble, ...statements])]);
  return new Set(calls.map((each) => each.call.node));
}
