// Moves top-level mocks, and the statements that they need, to the top. This runs before other plugins, while the
// statements are as the user wrote them. Imports stay where they are for now. A marker, `_ls_load(step)`, shows where
// those of each step will load, and defer-imports.ts replaces it later.
//
//   import { run } from './app.js';            _ls.hoist(_ls_file, 3, 0).mock('./db.js', () => ({ query }));
//   const query = fn();                   →    const query = fn();
//   mock('./db.js', () => ({ query }));        _ls.settle(_ls_file, 0);
//                                              _ls_load(1);
import type { types as t } from '@babel/core';
import { group } from '../collections';
import { callForFile, type Compilation, generated, type Hoisting, loadJestActuals } from '../compilation';
import { call, isWrapper, keyOf, member, statement, swap, unwrap } from '../nodes';
import { originalLine } from '../original-position';
import type { ApiCalls } from '../read/recognise-api';
import { isApiOrRunner } from '../read/specifiers';
import { callbacksIn, conditionalCallsIn, mocksIn, plainCallsIn } from './find-calls';
import { type Plan, planOrder, readsGlobal } from './plan-order';
import { readPreamble, readStatements } from './read-statements';
import { declarationOf, setBody, splitStatements } from './split-statements';
import { type HoistedCall, specifiersOf, type Unit } from './units';
import { watchPassedStatements } from './watch-passed-statements';

/**
 * Whether a mock is surely ready without an `await`. Top-level `await` is avoided where possible, because a file that
 * has it cannot be required, and does not hold up the later imports of its importer.
 */
function finishesAtOnce({ call: path, kind }: HoistedCall): boolean {
  if (kind !== 'mock') return true;
  const factory = path.node.arguments[1] && unwrap(path.node.arguments[1]);
  if (factory?.type !== 'ArrowFunctionExpression' || factory.async || factory.params.length > 0) return false;
  return /^(Object|Class|(Arrow)?Function)Expression$/.test(unwrap(factory.body).type);
}

/** For a conditional mock: the specifiers of the modules that have loaded by the time that its condition is known. */
function loadedBefore({ isConditional, unit }: HoistedCall, { steps, staticImports }: Plan): string[] {
  const units = isConditional ? steps.flat() : [];
  return specifiersOf([...new Set([...staticImports, ...units.slice(0, units.indexOf(unit))])]);
}

/** mock(…)  →  _ls.hoist(_ls_file, line, step, needs, loadedBefore).mock(…) */
function callThroughHoist(compilation: Compilation, each: HoistedCall, plan: Plan): void {
  const { call: path, kind } = each;
  const needs = plan.needs.get(each) ?? [];
  const lists = each.isConditional ? [needs, loadedBefore(each, plan)] : needs.length > 0 ? [needs] : [];
  const line = originalLine(compilation.file, path.node);
  const hoistedApi = callForFile(compilation, 'hoist', line, plan.readyAt.get(each) ?? 0, ...lists);
  const isAwaited = path.findParent(({ node }) => !isWrapper(node))!.isAwaitExpression();
  const callee = member(hoistedApi, kind === 'hoisted' && isAwaited ? 'awaitHoisted' : kind);
  // Stack traces take the position of a call from its callee's last name.
  callee.property.loc = path.node.callee.loc;
  path.node.callee = callee;
  // Drop the user's `await`, since the factory may not be able to run yet. The `settle` of its step is awaited instead.
  if (kind !== 'hoisted' && path.parentPath.isAwaitExpression()) swap(path.parentPath, path.node);
}

/** The language already hoists imports and function declarations. */
const staysInPlace = ({ path }: Unit): boolean =>
  path.isImportDeclaration() ||
  /^(FunctionDeclaration|TSDeclareFunction)$/.test(declarationOf(path.node).type);

/** The step whose `settle` runs a mock's factory. That is never before the effect imports. */
function settledAt(each: HoistedCall, { readyAt, steps, effects }: Plan): number {
  const effectsStep = steps.findIndex(([first]) => first === effects.unit);
  return Math.max(readyAt.get(each)!, effectsStep);
}

/** The hoisted statements, with a marker before each step and a `settle` after each that has factories to run. */
function hoistedStatements(compilation: Compilation, plan: Plan): t.Statement[] {
  const marker = (step: number): t.Statement => statement(call(generated(compilation, 'load'), step));
  const statements = new Set<t.Statement>();
  const settled = group(plan.calls, (each) => [settledAt(each, plan)]);
  // A set keeps a statement's first place, so this one ends up before the first `jest.requireActual`, or else last.
  const loadActuals = compilation.jestActuals && loadJestActuals(compilation);
  plan.steps.forEach((units, step) => {
    statements.add(marker(step));
    for (const unit of units) {
      if (unit === plan.jsx || unit === plan.effects.unit || staysInPlace(unit)) continue;
      const needsActuals = unit.uses.some(
        (use) => use.depth === 0 && keyOf(use.path.parent) === 'requireActual',
      );
      if (loadActuals && needsActuals) statements.add(loadActuals);
      statements.add(unit.path.node);
    }
    for (const { unit } of settled.get(step) ?? []) statements.add(unit.path.node);
    if (settled.has(step)) statements.add(statement(callForFile(compilation, 'settle', step)));
  });
  if (loadActuals) statements.add(loadActuals);
  return [...statements, marker(plan.steps.length)];
}

/** What the passes after the other plugins must know of the plan. */
function summarise(plan: Plan, api: ApiCalls): Hoisting {
  const { units, calls, callbacks } = plan;
  const lastStep = plan.steps.length;
  const stepOf = new Map(plan.steps.flatMap((each, step) => each.map((unit) => [unit, step])));
  for (const unit of plan.staticImports) stepOf.set(unit, -1);
  const steps = new Map<t.Identifier, number>();
  for (const unit of units)
    for (const { local } of unit.path.isImportDeclaration() ? unit.path.node.specifiers : [])
      steps.set(local, stepOf.get(unit) ?? lastStep);
  const pathsOf = (some: HoistedCall[]): string[] => some.flatMap(({ specifier }) => specifier ?? []);
  const { loads, unit: effectsUnit } = plan.effects;
  const step = stepOf.get(effectsUnit);
  const needed = calls.flatMap((each) => [...plan.needs.get(each)!, ...loadedBefore(each, plan)]);
  const waiting = calls.filter((each) => !finishesAtOnce(each) || loadedBefore(each, plan).length > 0);
  return {
    paths: pathsOf(calls.filter((each) => api.has(each.call.node))),
    needed: [...new Set([...needed, ...loads.map(({ specifier }) => specifier)])],
    effects: step === undefined ? undefined : { step, loads, mocked: pathsOf(calls) },
    callbackUsesGlobals: callbacks.some(({ uses }) => uses.some(readsGlobal)),
    steps,
    jsxStep: stepOf.get(plan.jsx),
    lastStep,
    waits: new Set(waiting.map((each) => settledAt(each, plan))),
  };
}

/**
 * Native ESM links all of a file's imports before any of them runs, so a helper's mock would come too late for the
 * imports after it. Where the host cannot look ahead, a test file with several imports loads them one by one.
 */
function mayImportHelperFirst({ program, target, testCode }: Compilation): boolean {
  if (!target.mayLinkBeforeHelpers || target.format !== 'module' || !testCode?.declaresTests) return false;
  const imports = program.node.body.filter(
    (node) => node.type === 'ImportDeclaration' && !isApiOrRunner(node.source.value),
  );
  // A module that imported such a file back would wait for it for ever, but nothing imports a test file.
  return imports.length > 1;
}

/** Returns the mock calls that it has hoisted. */
export function hoistMocks(compilation: Compilation, api: ApiCalls, isConverted: boolean): Set<t.Node> {
  if (mayImportHelperFirst(compilation)) compilation.target = { ...compilation.target, defersImports: true };
  const { program, target } = compilation;
  if (api.size === 0 && !compilation.jestActuals && !target.defersImports) return new Set();
  const body = program.get('body');
  const conditional = body.flatMap((path) => conditionalCallsIn(path, api));
  const hasMocks =
    conditional.length > 0 || body.some((path) => plainCallsIn(compilation, path, api).length > 0);
  const hasCallbacks = [...api.values()].some(({ kind }) => kind === 'hoisted');
  if (!hasMocks && !hasCallbacks && !target.defersImports) return new Set();

  splitStatements(compilation, conditional);
  const preamble = readPreamble(compilation, isConverted);
  const units = readStatements(compilation, preamble);
  const calls = units.flatMap((unit) => mocksIn(compilation, unit, api));
  const callbacks = hasCallbacks ? units.flatMap((unit) => callbacksIn(unit, api)) : [];
  const plan = planOrder(compilation, { units, calls, callbacks });
  const hoisted = hoistedStatements(compilation, plan);
  for (const each of [...calls, ...callbacks])
    if (api.has(each.call.node)) callThroughHoist(compilation, each, plan);
  compilation.hoisting = summarise(plan, api);

  const statements = watchPassedStatements(compilation, plan, hoisted, preamble);
  setBody(program, [...new Set([...preamble, ...statements])]);
  return new Set(calls.map((each) => each.call.node));
}
