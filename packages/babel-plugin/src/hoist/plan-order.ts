// Decides which statements are lifted, and what each of them and each mock must wait for.
import type { NodePath, types as t } from '@babel/core';
import { append, group } from '../collections';
import { errorAt } from '../compilation';
import { type Firmness, schedule, type Task } from './schedule';
import { createTracer, type Needs, type Start, type Tracer } from './trace-needs';
import type { Unit, Use } from './units';

export interface HoistedCall extends Start {
  unit: Unit;
  call: NodePath<t.CallExpression>;
  kind: 'mock' | 'unmock' | 'jest' | 'hoisted';
  specifier: string | undefined;
}

export interface Plan {
  steps: Unit[][];
  readyAt: Map<HoistedCall, number>;
  /** The paths of the modules that each factory needs. */
  needs: Map<HoistedCall, string[]>;
  jsx: Unit;
}

const moduleKey = (specifier: string): string => specifier.replace(/^node:/, '');

function unavailable(call: HoistedCall, use: Use, why: string): Error {
  const who =
    call.kind === 'hoisted'
      ? 'The callback of hoisted()'
      : `The factory for ${JSON.stringify(call.specifier ?? 'this mock')}`;
  const message = `${who} needs "${use.name}" at once, but ${why}`;
  return errorAt(use.path, 'CANNOT_HOIST', message);
}

function startsEmpty({ name, path }: Use): boolean {
  const binding = path.scope.getBinding(name);
  return !!binding?.path.isVariableDeclarator() && !binding.path.node.init && !binding.constant;
}

/** `let x;` that only a hook or a later statement assigns would be read as undefined. */
function checkAssigned(call: HoistedCall, certain: Needs): void {
  const uses = [...call.uses, ...[...certain.keys()].flatMap((unit) => unit.uses)];
  const assigned = new Set(uses.filter((use) => use.how === 'written').map((use) => use.name));
  const use = [...certain.values()].find((each) => startsEmpty(each) && !assigned.has(each.name));
  const remedy =
    'Give it its value where it is declared, or read it inside a function that the factory returns.';
  if (use)
    throw unavailable(call, use, `it gets its value only after the file's imports have run. ${remedy}`);
}

function checkLoaded(call: HoistedCall, certain: Needs, isStuck: (unit: Unit) => boolean): void {
  const blocked = [...certain].find(([unit]) => unit.loads.length > 0 && isStuck(unit));
  if (!blocked) return;
  const [unit, use] = blocked;
  const why = unit.loads.map(moduleKey).includes(moduleKey(call.specifier ?? ''))
    ? 'it comes from the module that is being mocked. Take the real exports as a parameter: (real) => ({ ...real }).'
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
  const hoisted = new Set(calls.map(({ unit }) => unit));
  const isCopy = (unit: Unit): boolean =>
    unit.declares.length > 0 && unit.configures.size === 0 && !hoisted.has(unit);
  const readers = earlierReaders(units.filter((unit) => lifted.has(unit) || isCopy(unit)));
  const overtaken = [...lifted]
    .flatMap((unit) => readers.get(unit) ?? [])
    .filter((unit) => !lifted.has(unit));
  for (const unit of overtaken.filter(loadsNothing).flatMap(withNeeds)) lifted.add(unit);
  for (const unit of hoisted) lifted.delete(unit);
  return lifted;
}

/** `callbacks` are the calls of `hoisted`, whose statements are lifted as if a factory needed them. */
export function planOrder(
  units: Unit[],
  calls: HoistedCall[],
  callbacks: HoistedCall[],
  jsxFactories: string[],
): Plan {
  const tracer = createTracer(units, jsxFactories);
  const { trace, traceNearest, jsx } = tracer;
  const checked = [...calls, ...callbacks].filter((call) => call.kind !== 'jest');
  if ([...trace(checked, 'certain').values()].some(startsEmpty)) {
    for (const call of checked) checkAssigned(call, trace([call], 'certain'));
  }

  const early = callbacks.map(({ unit }) => unit);
  const eager = new Set([...trace([...calls, ...callbacks, ...early], 'possible').keys(), ...early]);
  const lifted = chooseLifted(units, calls, eager, tracer);
  const readers = earlierReaders(lifted);
  const mocksOf = group(calls, ({ kind, specifier }) =>
    kind !== 'unmock' && specifier ? [moduleKey(specifier)] : [],
  );
  const tasks = new Map<Unit | HoistedCall, Task>();
  const tasksOf = (keys: (Unit | HoistedCall)[]): Task[] => keys.flatMap((key) => tasks.get(key) ?? []);

  for (const unit of lifted) {
    const comesFirst = (other: Unit): boolean =>
      other !== unit && (other.index < unit.index || other.path.isImportDeclaration());
    const after = (firmness: Firmness): Task[] =>
      tasksOf([
        ...traceNearest(unit, firmness).filter(comesFirst),
        ...readers.get(unit)!,
        ...(early.includes(unit) ? early.filter((other) => other.index < unit.index) : []),
        ...unit.loads.flatMap((path) => mocksOf.get(moduleKey(path)) ?? []),
      ]);
    tasks.set(unit, { unit, isMock: false, eager: eager.has(unit), after });
  }
  for (const call of calls) {
    const after = (firmness: Firmness): Task[] => tasksOf(traceNearest(call, firmness));
    tasks.set(call, { unit: call.unit, isMock: true, eager: true, after });
  }

  const { steps, stepOf } = schedule([...tasks.values()]);
  const isStuck = (key: Unit | HoistedCall): boolean => tasks.has(key) && !stepOf.has(tasks.get(key)!);
  for (const call of checked.filter(isStuck)) checkLoaded(call, trace([call], 'certain'), isStuck);
  const readyAt = new Map(calls.map((call) => [call, stepOf.get(tasks.get(call)!) ?? steps.length - 1]));
  const neededBy = (call: HoistedCall): string[] =>
    call.kind === 'mock' && readyAt.get(call)! > 0
      ? [...trace([call], 'possible').keys()].flatMap((unit) =>
          unit === jsx ? [] : unit.loads.filter(Boolean),
        )
      : [];
  return { steps, readyAt, needs: new Map(calls.map((call) => [call, neededBy(call)])), jsx };
}
