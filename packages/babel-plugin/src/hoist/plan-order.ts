// Decides which statements are hoisted, and what each of them and each mock must wait for.
import { append, group } from '../collections';
import type { Compilation } from '../compilation';
import { hasModuleSyntax } from '../nodes';
import { checkAssigned, checkLoaded, moduleKey } from './check-needs';
import { type EffectImports, readEffectImports } from './effect-imports';
import { keysTowardsEnv } from './read-calls';
import { type Rank, schedule, type Task } from './schedule';
import { createTracer, type Reach, type Tracer } from './trace-needs';
import { type HoistedCall, loadsNothing, specifiersOf, type Start, type Unit, type Use } from './units';

interface Found {
  units: Unit[];
  /** The hoisted mocks. */
  calls: HoistedCall[];
  /** The calls of `hoisted`, whose statements are hoisted as if a factory needed them. */
  callbacks: HoistedCall[];
}

export interface Plan extends Found {
  /** The hoisted statements, in their new order. */
  steps: Unit[][];
  /** The step at which each mock's factory can run. */
  readyAt: Map<HoistedCall, number>;
  /** The specifiers of the modules that each factory needs. */
  needs: Map<HoistedCall, string[]>;
  /** The statements of conditional mocks, and all that their conditions need. */
  forConditions: Set<Unit>;
  /**
   * The imports among those that can stay static. A helper file then declares its conditional mocks without an `await`,
   * and so before the next import of the test file that loads it.
   */
  staticImports: Unit[];
  /** The placeholder in `steps` for the import of the JSX runtime. */
  jsx: Unit;
  /** `unit` is the placeholder in `steps` for all the imports with no names. */
  effects: EffectImports & { unit: Unit };
}

/**
 * For each statement that changes a value, the statements that it must not overtake: the previous change to that value,
 * and the reads since then.
 */
function earlierReaders(units: Iterable<Unit>): Map<Unit, Unit[]> {
  const earlier = new Map<Unit, Unit[]>();
  const readers = new Map<string, Unit[]>();
  for (const unit of [...units].sort((a, b) => a.index - b.index)) {
    const overtaken = [...unit.mutates].flatMap((name) => readers.get(name) ?? []);
    earlier.set(unit, overtaken);
    const readAtOnce = unit.uses.filter((use) => use.depth === 0).map((use) => use.name);
    for (const name of new Set(readAtOnce)) append(readers, name, unit);
    for (const name of unit.mutates) readers.set(name, [unit]);
  }
  return earlier;
}

function chooseHoisted(units: Unit[], calls: HoistedCall[], eager: Set<Unit>, tracer: Tracer): Set<Unit> {
  const needsNoModule = (unit: Unit): boolean => tracer.withNeeds([unit]).every(loadsNothing);
  const neededBy = (starts: HoistedCall[]): Unit[] => [...tracer.trace(starts, 'eventual').keys()];
  const forOurs = neededBy(calls.filter(({ kind }) => kind !== 'jest'));
  // As in CommonJS, no module is loaded early for the functions that a `jest.mock` factory returns.
  const forJest = neededBy(calls.filter(({ kind }) => kind === 'jest')).filter(needsNoModule);
  const hoisted = new Set([...eager, ...forOurs, ...forJest]);

  // `const before = count;` would see another value if a hoisted `count++` overtook it, so it is hoisted too.
  const readers = earlierReaders(units.filter((unit) => hoisted.has(unit) || unit.declares.length > 0));
  const overtaken = [...hoisted]
    .flatMap((unit) => readers.get(unit) ?? [])
    .filter((unit) => !hoisted.has(unit));
  for (const unit of overtaken.filter(needsNoModule))
    for (const each of tracer.withNeeds([unit])) hoisted.add(each);
  return hoisted;
}

/** Whether a use is of a global, which an import with no names (such as a polyfill) may set. */
export const readsGlobal = ({ name, path }: Use): boolean =>
  name === 'globalThis' || !(path.scope.hasBinding(name) || /^(jest|vi)$/.test(name));

const readsEnvAtOnce = (use: Use): boolean => !use.later && keysTowardsEnv(use) !== undefined;

/** Whether a use reads an environment variable, or inspects a value that a callback of `hoisted` also uses. */
const maySeeChangeBy = (callback: Unit, use: Use): boolean =>
  readsEnvAtOnce(use) ||
  (use.how === 'inspected' && !use.later && callback.uses.some(({ name }) => name === use.name));

interface Priorities {
  /** All that a factory, a callback or a condition may need at once. */
  eager: Set<Unit>;
  forConditions: Set<Unit>;
  rankOf(unit: Unit): Rank;
}

function prioritise({ calls, callbacks }: Found, effects: EffectImports, tracer: Tracer): Priorities {
  const { trace, traceNearest, withNeeds } = tracer;
  const unitsOf = (some: HoistedCall[]): Unit[] => some.map(({ unit }) => unit);
  const declarations = new Set(unitsOf(calls));
  const hasEffects = effects.loads.length > 0;
  // The runtime cannot tell whether an import leads to a mock until the mock's path is known.
  const withComputedPath = calls.filter(({ specifier }) => specifier === undefined);
  const firstUnits = [...unitsOf([...callbacks, ...withComputedPath]), ...effects.above];
  const beforeEffects = new Set(hasEffects ? withNeeds(firstUnits) : []);
  const forConditions = new Set(withNeeds(unitsOf(calls.filter((call) => call.isConditional))));
  const eager = new Set([
    ...trace([...calls, ...callbacks], 'possible').keys(),
    ...withNeeds([...unitsOf(callbacks), ...declarations, ...effects.above]),
  ]);
  const isUnaffected = (unit: Unit): boolean =>
    ![unit, ...traceNearest(unit, 'possible')].some(({ uses }) => uses.some(readsGlobal));

  function rankOf(unit: Unit): Rank {
    if (unit.loads.length > 0) {
      if (beforeEffects.has(unit)) return 'load before the effect imports';
      if (forConditions.has(unit)) return 'load for a condition';
      return eager.has(unit) ? 'load for a factory' : 'load for later';
    }
    if (declarations.has(unit) && unit.uses.length === 0) return 'declaration that needs nothing';
    // A statement that reads no global goes before the effect imports. While a helper file awaits those, the test
    // file's other imports already run, and they may need the helper's mocks.
    const isEarly = beforeEffects.has(unit) || (hasEffects && isUnaffected(unit));
    return isEarly ? 'statement before the effect imports' : 'statement';
  }
  return { eager, forConditions, rankOf };
}

export function planOrder(compilation: Compilation, found: Found): Plan {
  const { units, calls, callbacks } = found;
  const tracer = createTracer(compilation, units);
  const { trace, traceNearest, jsx } = tracer;
  checkAssigned([...calls, ...callbacks], tracer);

  const callsIn = group(calls, ({ unit }) => [unit]);
  const others = calls.some(({ kind }) => kind === 'mock') ? units.filter((unit) => !callsIn.has(unit)) : [];
  const hasImports = hasModuleSyntax(compilation.program.node);
  const effects = { ...readEffectImports(others, hasImports, tracer), unit: { ...jsx, loads: [''] } };
  const early = callbacks.map(({ unit }) => unit);
  const { eager, forConditions, rankOf } = prioritise(found, effects, tracer);
  const hoisted = chooseHoisted(units, calls, eager, tracer);
  const readers = earlierReaders(hoisted);
  const callsFor = group(calls, ({ specifier }) => (specifier ? [moduleKey(specifier)] : []));
  const callsOf = (path = ''): HoistedCall[] => callsFor.get(moduleKey(path)) ?? [];
  const tasks = new Map<Unit | HoistedCall, Task>();
  const callbacksBefore = ({ uses, index }: Start): Unit[] =>
    early.filter((unit) => unit.index < index && uses.some((use) => maySeeChangeBy(unit, use)));
  const tasksOf = (keys: (Unit | HoistedCall)[]): Task[] => keys.flatMap((key) => tasks.get(key) ?? []);

  for (const unit of hoisted) {
    const comesFirst = (other: Unit): boolean =>
      other !== unit && (other.index < unit.index || other.path.isImportDeclaration());
    const after = (reach: Reach): Task[] =>
      tasksOf([
        ...traceNearest(unit, reach).filter(comesFirst),
        ...readers.get(unit)!,
        ...(early.includes(unit) ? early.filter(comesFirst) : callbacksBefore(unit)),
        ...unit.loads.flatMap(callsOf).filter(({ kind }) => kind !== 'unmock'),
        // Two mocks of one module keep their order, because the later one wins.
        ...(callsIn.get(unit) ?? [])
          .flatMap(({ specifier }) => callsOf(specifier).map((each) => each.unit))
          .filter(comesFirst),
      ]);
    tasks.set(unit, { unit, isMock: false, rank: rankOf(unit), after });
  }
  for (const call of calls) {
    // The effect imports may call a mock that is ready before them. So a mock waits for them if even its stored
    // functions need a statement that does.
    const usedLater = effects.loads.length > 0 ? [...trace([call], 'eventual').keys()] : [];
    const waitsForEffects =
      usedLater.some((unit) => rankOf(unit) === 'statement') || call.uses.some(readsEnvAtOnce);
    const own = waitsForEffects ? [call.unit, effects.unit] : [call.unit];
    const after = (reach: Reach): Task[] =>
      tasksOf([...own, ...callbacksBefore(call), ...traceNearest(call, reach)]);
    tasks.set(call, { unit: call.unit, isMock: true, rank: 'mock made ready', after });
  }
  if (effects.loads.length > 0)
    tasks.set(effects.unit, { unit: effects.unit, isMock: false, rank: 'effect imports', after: () => [] });

  const { steps, stepOf } = schedule([...tasks.values()]);
  const isStuck = (key: Unit | HoistedCall): boolean => tasks.has(key) && !stepOf.has(tasks.get(key)!);
  for (const call of calls.filter(isStuck)) checkLoaded(call, tracer, isStuck);
  const readyAt = new Map(calls.map((call) => [call, stepOf.get(tasks.get(call)!) ?? steps.length - 1]));
  const neededBy = (call: HoistedCall): string[] =>
    call.kind === 'mock' && readyAt.get(call)! > 0 ? specifiersOf([...trace([call], 'possible').keys()]) : [];
  const needs = new Map(calls.map((call) => [call, neededBy(call)]));
  const hasOnlyConditions =
    calls.every((call) => call.isConditional) && callbacks.length + effects.loads.length === 0;
  const mayStayStatic = hasOnlyConditions && !compilation.target.defersImports ? [...forConditions] : [];
  const staticImports = mayStayStatic.filter(
    ({ path, loads }) => path.isImportDeclaration() && loads.flatMap(callsOf).length === 0,
  );
  return { ...found, steps, readyAt, needs, jsx, effects, forConditions, staticImports };
}
