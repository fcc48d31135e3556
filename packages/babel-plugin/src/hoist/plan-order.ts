// Decides which statements are lifted, and what each of them and each mock must wait for.
import type { NodePath, types as t } from '@babel/core';
import { append, group } from '../collections';
import { type Compilation, errorAt } from '../compilation';
import { hasModuleSyntax } from '../nodes';
import { type EffectImports, readEffectImports } from './effect-imports';
import { variablesReadBy } from './environment';
import { jsxFactories } from './jsx-factories';
import { type Firmness, type Rank, schedule, type Task } from './schedule';
import { createTracer, type Needs, type Start, type Tracer } from './trace-needs';
import type { Unit, Use } from './units';

/** Its `uses` are those of its arguments, with the factory's. */
export interface HoistedCall extends Start {
  /** The statement that declares the mock. Its `uses` leave out the factory's, so it may run well before that. */
  unit: Unit;
  isConditional: boolean;
  call: NodePath<t.CallExpression>;
  kind: 'mock' | 'unmock' | 'jest' | 'hoisted';
  specifier: string | undefined;
}

export interface Plan {
  steps: Unit[][];
  readyAt: Map<HoistedCall, number>;
  /** The paths of the modules that each factory needs. */
  needs: Map<HoistedCall, string[]>;
  /** The mocks under a condition, and what they need in order to be declared. */
  forConditions: Set<Unit>;
  /** Those of its imports that can stay static, so that a helper decides before the test file's next import runs. */
  staticImports: Unit[];
  jsx: Unit;
  /** `unit` stands for all of them in `steps`. */
  effects: EffectImports & { unit: Unit };
}

/** Code that runs at once. Errors name it as `who`, and say how else it can get at the real module. */
type Checked = Start & { unit?: Unit; who: string; specifier?: string; forReal?: string };

const moduleKey = (specifier: string): string => specifier.replace(/^node:/, '');

function checkedPartsOf(call: HoistedCall): Checked[] {
  const { kind, specifier, unit, isConditional } = call;
  if (kind === 'hoisted') return [{ ...call, who: 'The callback of hoisted()' }];
  const name = JSON.stringify(specifier ?? 'this mock');
  const factory = {
    ...call,
    who: `The factory for ${name}`,
    forReal: 'Take the real exports as a parameter: (real) => ({ ...real }).',
  };
  const condition = {
    ...unit,
    specifier,
    who: `The condition for ${name}`,
    forReal: 'Move it to another module.',
  };
  return isConditional ? [condition, factory] : [factory];
}

const unavailable = ({ who }: Checked, use: Use, why: string): Error =>
  errorAt(use.path, 'CANNOT_HOIST', `${who} needs "${use.name}" at once, but ${why}`);

function startsEmpty({ name, path }: Use): boolean {
  const binding = path.scope.getBinding(name);
  if (!binding?.path.isVariableDeclarator() || binding.path.parentPath.key === 'left') return false;
  return !binding.path.node.init && !binding.constant;
}

/** `let x;` that only a hook or a later statement assigns would be read as undefined. */
function checkAssigned(call: Checked, certain: Needs): void {
  const uses = [
    ...call.uses,
    ...(call.unit?.uses ?? []),
    ...[...certain.keys()].flatMap((unit) => unit.uses),
  ];
  const assigned = new Set(uses.filter((use) => use.how === 'written').map((use) => use.name));
  const use = [...certain.values()].find((each) => startsEmpty(each) && !assigned.has(each.name));
  const remedy =
    'Give it its value where it is declared, or read it inside a function that the factory returns.';
  if (use)
    throw unavailable(call, use, `it gets its value only after the file's imports have run. ${remedy}`);
}

function checkLoaded(call: Checked, certain: Needs, isStuck: (unit: Unit) => boolean): void {
  const blocked = [...certain].find(([unit]) => unit.loads.length > 0 && isStuck(unit));
  if (!blocked) return;
  const [unit, use] = blocked;
  const why = unit.loads.map(moduleKey).includes(moduleKey(call.specifier ?? ''))
    ? `it comes from the module that is being mocked. ${call.forReal}`
    : `it comes from "${unit.loads[0]}", whose own factory cannot run first. Share the value through a variable.`;
  throw unavailable(call, use, why);
}

const readAtOnce = (unit: Unit): Set<string> =>
  new Set(unit.uses.filter((use) => use.depth === 0).map((use) => use.name));

/** For each statement that changes a value: those that read it since its last change, and that change. */
function earlierReaders(units: Iterable<Unit>): Map<Unit, Unit[]> {
  const earlier = new Map<Unit, Unit[]>();
  const readers = new Map<string, Unit[]>();
  for (const unit of [...units].sort((a, b) => a.index - b.index)) {
    earlier.set(
      unit,
      [...unit.configures].flatMap((name) => readers.get(name) ?? []),
    );
    for (const name of readAtOnce(unit)) append(readers, name, unit);
    for (const name of unit.configures) readers.set(name, [unit]);
  }
  return earlier;
}

function chooseLifted(units: Unit[], calls: HoistedCall[], eager: Set<Unit>, { trace }: Tracer): Set<Unit> {
  const withNeeds = (unit: Unit): Unit[] => [unit, ...trace([unit], 'possible').keys()];
  const loadsNothing = (unit: Unit): boolean => withNeeds(unit).every((each) => each.loads.length === 0);
  const neededBy = (jest: boolean): Unit[] => [
    ...trace(
      calls.filter(({ kind }) => (kind === 'jest') === jest),
      'eventual',
    ).keys(),
  ];
  // As in CommonJS, a jest.mock factory cannot count on what its functions use having loaded.
  const lifted = new Set([...eager, ...neededBy(false), ...neededBy(true).filter(loadsNothing)]);

  // `const before = count;` would see another value if `count++` overtook it.
  const readers = earlierReaders(units.filter((unit) => lifted.has(unit) || unit.declares.length > 0));
  const overtaken = [...lifted]
    .flatMap((unit) => readers.get(unit) ?? [])
    .filter((unit) => !lifted.has(unit));
  for (const unit of overtaken.filter(loadsNothing).flatMap(withNeeds)) lifted.add(unit);
  return lifted;
}

/** An import for its effects may set such a global. */
export const readsEnvironment = ({ name, path }: Use): boolean =>
  name === 'globalThis' || !(path.scope.hasBinding(name) || /^(jest|vi)$/.test(name));

const readsVariablesAtOnce = (use: Use): boolean => !use.later && variablesReadBy(use) !== undefined;

/** Whether a use looks into the environment, or into a value that a callback of `hoisted` has in hand. */
const maySeeChangeBy = (callback: Unit, use: Use): boolean =>
  readsVariablesAtOnce(use) ||
  (use.how === 'inspected' && !use.later && callback.uses.some(({ name }) => name === use.name));

interface Priorities {
  /** What a factory, a callback or a condition may need at once. */
  eager: Set<Unit>;
  forConditions: Set<Unit>;
  rankOf(unit: Unit): Rank;
}

function prioritise(
  calls: HoistedCall[],
  callbacks: HoistedCall[],
  effects: EffectImports,
  tracer: Tracer,
): Priorities {
  const { trace, traceNearest } = tracer;
  const unitsOf = (some: HoistedCall[]): Unit[] => some.map(({ unit }) => unit);
  const withNeeds = (starts: Unit[]): Set<Unit> => new Set([...starts, ...trace(starts, 'possible').keys()]);
  const declarations = new Set(unitsOf(calls));
  const hasEffects = effects.loads.length > 0;
  // Whether an import leads to a mock cannot be told until the mock's path is known.
  const withComputedPath = calls.filter(({ specifier }) => specifier === undefined);
  const beforeEffects = withNeeds(
    hasEffects ? [...unitsOf([...callbacks, ...withComputedPath]), ...effects.above] : [],
  );
  const forConditions = withNeeds(unitsOf(calls.filter((call) => call.isConditional)));
  const eager = new Set([
    ...trace([...calls, ...callbacks], 'possible').keys(),
    ...withNeeds([...unitsOf(callbacks), ...declarations, ...effects.above]),
  ]);
  const isUnaffected = (unit: Unit): boolean =>
    ![unit, ...traceNearest(unit, 'possible')].some(({ uses }) => uses.some(readsEnvironment));

  function rankOf(unit: Unit): Rank {
    if (unit.loads.length > 0) {
      if (beforeEffects.has(unit)) return 'load before the effect imports';
      if (forConditions.has(unit)) return 'load for a condition';
      return eager.has(unit) ? 'load for a factory' : 'load for later';
    }
    if (declarations.has(unit) && unit.uses.length === 0) return 'declaration that needs nothing';
    // While a helper waits for those imports, the test file's other imports run, and they may need its mocks.
    const isEarly = beforeEffects.has(unit) || (hasEffects && isUnaffected(unit));
    return isEarly ? 'statement before the effect imports' : 'statement';
  }
  return { eager, forConditions, rankOf };
}

/** `callbacks` are the calls of `hoisted`, whose statements are lifted as if a factory needed them. */
export function planOrder(
  compilation: Compilation,
  units: Unit[],
  calls: HoistedCall[],
  callbacks: HoistedCall[],
): Plan {
  const tracer = createTracer(units, jsxFactories(compilation));
  const { trace, traceNearest, jsx } = tracer;
  const checked = [...calls, ...callbacks].filter((call) => call.kind !== 'jest').flatMap(checkedPartsOf);
  if ([...trace(checked, 'certain').values()].some(startsEmpty)) {
    for (const part of checked) checkAssigned(part, trace([part], 'certain'));
  }

  const declarations = new Set(calls.map(({ unit }) => unit));
  const candidates = calls.some(({ kind }) => kind === 'mock') ? units : [];
  const others = candidates.filter((unit) => !declarations.has(unit));
  const effects = {
    ...readEffectImports(others, hasModuleSyntax(compilation.program.node), tracer),
    unit: { ...jsx, loads: [''] },
  };
  const early = callbacks.map(({ unit }) => unit);
  const { eager, forConditions, rankOf } = prioritise(calls, callbacks, effects, tracer);
  const lifted = chooseLifted(units, calls, eager, tracer);
  const readers = earlierReaders(lifted);
  const callsFor = group(calls, ({ specifier }) => (specifier ? [moduleKey(specifier)] : []));
  const callsIn = group(calls, ({ unit }) => [unit]);
  const callsOf = (path = ''): HoistedCall[] => callsFor.get(moduleKey(path)) ?? [];
  const tasks = new Map<Unit | HoistedCall, Task>();
  const callbacksBefore = ({ uses, index }: Start): Unit[] =>
    early.filter((unit) => unit.index < index && uses.some((use) => maySeeChangeBy(unit, use)));
  const tasksOf = (keys: (Unit | HoistedCall)[]): Task[] => keys.flatMap((key) => tasks.get(key) ?? []);

  for (const unit of lifted) {
    const comesFirst = (other: Unit): boolean =>
      other !== unit && (other.index < unit.index || other.path.isImportDeclaration());
    const after = (firmness: Firmness): Task[] =>
      tasksOf([
        ...traceNearest(unit, firmness).filter(comesFirst),
        ...readers.get(unit)!,
        ...(early.includes(unit) ? early.filter(comesFirst) : callbacksBefore(unit)),
        ...unit.loads.flatMap(callsOf).filter(({ kind }) => kind !== 'unmock'),
        // Of two calls for one module, the later one wins.
        ...(callsIn.get(unit) ?? [])
          .flatMap(({ specifier }) => callsOf(specifier).map((each) => each.unit))
          .filter(comesFirst),
      ]);
    tasks.set(unit, { unit, isMock: false, rank: rankOf(unit), after });
  }
  for (const call of calls) {
    // A mock that is ready before the effect imports may be called by them, so what its functions use counts too.
    const usedLater = effects.loads.length > 0 ? [...trace([call], 'eventual').keys()] : [];
    const own =
      usedLater.some((unit) => rankOf(unit) === 'statement') || call.uses.some(readsVariablesAtOnce)
        ? [call.unit, effects.unit]
        : [call.unit];
    const after = (firmness: Firmness): Task[] =>
      tasksOf([...own, ...callbacksBefore(call), ...traceNearest(call, firmness)]);
    tasks.set(call, { unit: call.unit, isMock: true, rank: 'mock made ready', after });
  }
  if (effects.loads.length > 0)
    tasks.set(effects.unit, { unit: effects.unit, isMock: false, rank: 'effect imports', after: () => [] });

  const { steps, stepOf } = schedule([...tasks.values()]);
  const isStuck = (key: Unit | HoistedCall): boolean => tasks.has(key) && !stepOf.has(tasks.get(key)!);
  for (const part of calls.filter((call) => call.kind !== 'jest' && isStuck(call)).flatMap(checkedPartsOf))
    checkLoaded(part, trace([part], 'certain'), isStuck);
  const readyAt = new Map(calls.map((call) => [call, stepOf.get(tasks.get(call)!) ?? steps.length - 1]));
  const neededBy = (call: HoistedCall): string[] =>
    call.kind === 'mock' && readyAt.get(call)! > 0
      ? [...trace([call], 'possible').keys()].flatMap((unit) =>
          unit === jsx ? [] : unit.loads.filter(Boolean),
        )
      : [];
  const hasOnlyConditions =
    calls.every((call) => call.isConditional) && callbacks.length + effects.loads.length === 0;
  const staticImports = [
    ...(hasOnlyConditions && !compilation.target.defersImports ? forConditions : []),
  ].filter((unit) => unit.path.isImportDeclaration() && unit.loads.flatMap(callsOf).length === 0);
  return {
    steps,
    readyAt,
    needs: new Map(calls.map((call) => [call, neededBy(call)])),
    jsx,
    effects,
    forConditions,
    staticImports,
  };
}
