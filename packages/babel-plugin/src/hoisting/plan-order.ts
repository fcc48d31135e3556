// Decides which statements are lifted, and what each of them and each mock must wait for.
import type { NodePath, types as t } from '@babel/core';
import { group } from '../collections';
import { errorAt } from '../compilation';
import type { Unit, Use } from './read-statements';
import { type Firmness, schedule, type Task } from './schedule';
import { createTracer, type Needs, type Tracer } from './trace-needs';

export interface HoistedCall {
  unit: Unit;
  call: NodePath<t.CallExpression>;
  kind: 'mock' | 'unmock' | 'jest';
  specifier: string | undefined;
  /** What its arguments use. */
  uses: Use[];
}

export interface Plan {
  steps: Unit[][];
  readyAt: Map<HoistedCall, number>;
  jsx: Unit;
}

const moduleKey = (specifier: string): string => specifier.replace(/^node:/, '');

function unavailable(call: HoistedCall, use: Use, why: string): Error {
  const message = `The factory for ${JSON.stringify(call.specifier ?? 'this mock')} needs "${use.name}" at once, but ${why}`;
  return errorAt(use.path, 'LIVESEAM_CANNOT_HOIST', message);
}

/** `let x;` that only a hook or a later statement assigns would be read as undefined. */
function checkAssigned(call: HoistedCall, certain: Needs): void {
  const uses = [...call.uses, ...[...certain.keys()].flatMap((unit) => unit.uses)];
  const assigned = new Set(uses.filter((use) => use.how === 'written').map((use) => use.name));
  for (const use of certain.values()) {
    const binding = use.path.scope.getBinding(use.name);
    const node = binding?.path.node;
    if (node?.type !== 'VariableDeclarator' || node.init || binding!.constant || assigned.has(use.name))
      continue;
    const remedy =
      'Give it its value where it is declared, or read it inside a function that the factory returns.';
    throw unavailable(call, use, `it gets its value only after the file's imports have run. ${remedy}`);
  }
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

/** The statements that read a value before `unit` changes it. */
function earlierReaders(unit: Unit, readers: Map<string, Unit[]>): Unit[] {
  return [...unit.configures].flatMap((name) =>
    (readers.get(name) ?? []).filter(({ index }) => index < unit.index),
  );
}

function chooseLifted(units: Unit[], calls: HoistedCall[], eager: Set<Unit>, { trace }: Tracer): Set<Unit> {
  const withNeeds = (unit: Unit): Unit[] => [unit, ...trace(unit.uses, unit.index, 'possible').keys()];
  const loadsNothing = (unit: Unit): boolean => withNeeds(unit).every((each) => each.loads.length === 0);
  const lifted = new Set(eager);
  for (const call of calls) {
    for (const unit of trace(call.uses, call.unit.index, 'eventual').keys()) {
      // As in CommonJS, a jest.mock factory cannot count on what its functions use having loaded.
      if (call.kind !== 'jest' || loadsNothing(unit)) lifted.add(unit);
    }
  }
  // `const before = count;` would see another value if `count++` overtook it.
  const hoisted = new Set(calls.map(({ unit }) => unit));
  const copies = units.filter((unit) => unit.declares.length > 0 && !lifted.has(unit) && !hoisted.has(unit));
  const readers = group(copies, readAtOnce);
  for (const reader of new Set([...lifted].flatMap((unit) => earlierReaders(unit, readers)))) {
    if (loadsNothing(reader)) for (const each of withNeeds(reader)) lifted.add(each);
  }
  for (const unit of hoisted) lifted.delete(unit);
  return lifted;
}

export function planOrder(units: Unit[], calls: HoistedCall[], jsxFactories: string[]): Plan {
  const tracer = createTracer(units, jsxFactories);
  const { trace, jsx } = tracer;
  const needsOf = (call: HoistedCall, firmness: Firmness): Needs =>
    trace(call.uses, call.unit.index, firmness);
  const checked = calls.filter((call) => call.kind !== 'jest');
  for (const call of checked) checkAssigned(call, needsOf(call, 'certain'));

  const eager = new Set(calls.flatMap((call) => [...needsOf(call, 'possible').keys()]));
  const lifted = chooseLifted(units, calls, eager, tracer);
  const readers = group(lifted, readAtOnce);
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
        ...[...trace(unit.uses, unit.index, firmness).keys()].filter(comesFirst),
        ...earlierReaders(unit, readers),
        ...unit.loads.flatMap((path) => mocksOf.get(moduleKey(path)) ?? []),
      ]);
    tasks.set(unit, { unit, isMock: false, eager: eager.has(unit), after });
  }
  for (const call of calls) {
    const after = (firmness: Firmness): Task[] => tasksOf([...needsOf(call, firmness).keys()]);
    tasks.set(call, { unit: call.unit, isMock: true, eager: true, after });
  }

  const { steps, stepOf } = schedule([...tasks.values()]);
  const isStuck = (key: Unit | HoistedCall): boolean => tasks.has(key) && !stepOf.has(tasks.get(key)!);
  for (const call of checked.filter(isStuck)) checkLoaded(call, needsOf(call, 'certain'), isStuck);
  const readyAt = new Map(calls.map((call) => [call, stepOf.get(tasks.get(call)!) ?? steps.length - 1]));
  return { steps, readyAt, jsx };
}
