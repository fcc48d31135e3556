// Decides in which order lifted statements run and mocks become ready. What needs no module goes first,
// so that a module loaded for one factory already meets every mock that could be made without it.
import type { NodePath, types as t } from '@babel/core';
import { errorAt } from '../compilation';
import type { Unit, Use } from './read-statements';
import { createTracer, type Needs } from './trace-needs';

export interface HoistedCall {
  unit: Unit;
  call: NodePath<t.CallExpression>;
  kind: 'mock' | 'unmock' | 'jest';
  specifier: string | undefined;
  /** What its arguments use. */
  uses: Use[];
}

export interface Plan {
  /** Step 0 loads nothing. Each later step starts with a statement that loads a module. */
  steps: Unit[][];
  readyAt: Map<HoistedCall, number>;
  jsx: Unit;
}

interface Requirements {
  certain: Needs;
  possible: Needs;
}

const sameModule = (a: string, b: string | undefined): boolean =>
  a.replace(/^node:/, '') === b?.replace(/^node:/, '');

function unavailable(call: HoistedCall, use: Use, why: string): Error {
  const message = `The factory for ${JSON.stringify(call.specifier ?? 'this mock')} needs "${use.name}" at once, but ${why}`;
  return errorAt(use.path, 'LIVESEAM_CANNOT_HOIST', message);
}

/** `let x;` that only a hook or a later statement assigns would be read as undefined. */
function checkAssigned(call: HoistedCall, { certain }: Requirements): void {
  const uses = [
    ...call.uses,
    ...[...certain.keys()].flatMap((unit) => unit.uses.filter((use) => use.depth === 0)),
  ];
  for (const use of certain.values()) {
    const binding = use.path.scope.getBinding(use.name);
    const node = binding?.path.node;
    if (node?.type !== 'VariableDeclarator' || node.init || binding!.constant) continue;
    const assigned =
      uses.some((each) => each.name === use.name && each.how === 'written') ||
      [...certain.keys()].some((unit) =>
        unit.uses.some((each) => each.name === use.name && each.how === 'written'),
      );
    if (assigned) continue;
    const remedy =
      'Give it its value where it is declared, or read it inside a function that the factory returns.';
    throw unavailable(call, use, `it gets its value only after the file's imports have run. ${remedy}`);
  }
}

export function planOrder(units: Unit[], calls: HoistedCall[]): Plan {
  const { trace, jsx } = createTracer(units);
  const requirementsOf = (uses: Use[], before: number): Requirements => ({
    certain: trace(uses, before, 'certain'),
    possible: trace(uses, before, 'possible'),
  });
  const ofCalls = new Map(calls.map((call) => [call, requirementsOf(call.uses, call.unit.index)]));
  for (const [call, requirements] of ofCalls) if (call.kind !== 'jest') checkAssigned(call, requirements);

  const eager = new Set([...ofCalls.values()].flatMap(({ possible }) => [...possible.keys()]));
  const lifted = new Set(eager);
  for (const call of calls) {
    // As in CommonJS, a jest.mock factory cannot count on what its functions use having loaded.
    const loadsNothing = (unit: Unit): boolean =>
      [unit, ...trace(unit.uses, unit.index, 'possible').keys()].every((each) => each.loads.length === 0);
    for (const unit of trace(call.uses, call.unit.index, 'eventual').keys()) {
      if (call.kind !== 'jest' || loadsNothing(unit)) lifted.add(unit);
    }
  }
  for (const { unit } of calls) lifted.delete(unit);

  const waiting = new Map(
    [...lifted]
      .sort((a, b) => a.index - b.index)
      .map((unit) => [unit, requirementsOf(unit.uses, unit.index)]),
  );
  const plan: Plan = { steps: [[]], readyAt: new Map(), jsx };
  const pendingMocks = (): HoistedCall[] => [...ofCalls.keys()].filter((call) => !plan.readyAt.has(call));

  function canRun(unit: Unit, reach: keyof Requirements): boolean {
    const blocks = (other: Unit): boolean =>
      other !== unit && waiting.has(other) && (other.index < unit.index || other.path.isImportDeclaration());
    if ([...waiting.get(unit)![reach].keys()].some(blocks)) return false;
    // It must not change a value that an earlier statement has yet to read.
    const readsFirst = (other: Unit): boolean =>
      other.index < unit.index && other.uses.some((use) => use.depth === 0 && unit.configures.has(use.name));
    if (unit.configures.size > 0 && [...waiting.keys()].some(readsFirst)) return false;
    const mocked = (path: string): boolean =>
      pendingMocks().some((call) => call.kind !== 'unmock' && sameModule(path, call.specifier));
    return !unit.loads.some(mocked);
  }

  function place(unit: Unit): void {
    waiting.delete(unit);
    if (unit.loads.length > 0) plan.steps.push([]);
    plan.steps.at(-1)!.push(unit);
  }

  /** Makes the smallest move that is safe at this reach, and says whether there was one. */
  function advance(reach: keyof Requirements): boolean {
    const before = waiting.size - plan.readyAt.size;
    for (const unit of waiting.keys()) if (unit.loads.length === 0 && canRun(unit, reach)) place(unit);
    for (const call of pendingMocks()) {
      const needs = [...ofCalls.get(call)![reach].keys()];
      if (!needs.some((unit) => waiting.has(unit))) plan.readyAt.set(call, plan.steps.length - 1);
    }
    if (waiting.size - plan.readyAt.size < before) return true;
    const loaders = [...waiting.keys()].filter((unit) => canRun(unit, reach));
    // What is not needed at once waits for every mock, since it may be the module under test.
    const next =
      loaders.find((unit) => eager.has(unit)) ?? (pendingMocks().length === 0 ? loaders[0] : undefined);
    if (next) place(next);
    return next !== undefined;
  }

  while (advance('possible') || advance('certain'));

  for (const call of pendingMocks()) {
    plan.readyAt.set(call, plan.steps.length - 1);
    const blocked = [...ofCalls.get(call)!.certain].find(
      ([unit]) => waiting.has(unit) && unit.loads.length > 0,
    );
    if (!blocked || call.kind === 'jest') continue;
    const [unit, use] = blocked;
    const why = unit.loads.some((path) => sameModule(path, call.specifier))
      ? 'it comes from the module that is being mocked. Take the real exports as a parameter: (real) => ({ ...real }).'
      : `it comes from "${unit.loads[0]}", whose own factory cannot run first. Share the value through a variable.`;
    throw unavailable(call, use, why);
  }
  return plan;
}
