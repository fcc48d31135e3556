// Follows names from a factory to the statements that must run before it.
import { firstIndex, group } from '../collections';
import { loadsVariables } from './environment';
import { JSX } from './read-statements';
import type { Unit, Use } from './units';

/**
 * `certain`: runs with the code that needs it. `possible`: may do so, as a callback or a method.
 * `eventual`: also what functions use that are only handed on.
 */
export type Reach = 'certain' | 'possible' | 'eventual';

/** Each needed statement, with the use that first led to it. */
export type Needs = Map<Unit, Use>;

/** A statement, or the arguments of a mock. Statements from `index` on do not configure names for it. */
export type Start = Pick<Unit, 'uses' | 'index'>;

export interface Tracer {
  trace(starts: Start[], reach: Reach): Needs;
  /** Leaves out statements that one of the others waits for anyway, which keeps long chains cheap. */
  traceNearest(start: Start, reach: Reach): Unit[];
  /** Stands for the import of the JSX runtime, which another plugin adds later. */
  jsx: Unit;
}

function runs(use: Use, via: Use['how'] | undefined, reach: Reach): boolean {
  if (reach === 'certain') return use.depth <= (via === 'called' ? 1 : 0);
  return reach === 'eventual' || !use.later || via === 'called' || via === 'inspected';
}

const before = (units: Unit[], limit: number): number => firstIndex(units, ({ index }) => index >= limit);

export function createTracer(units: Unit[], jsxFactories: string[]): Tracer {
  const declaring = group(units, (unit) => unit.declares);
  const jsx: Unit = { ...units[0]!, index: -1, declares: [], uses: [], loads: [JSX], configures: new Set() };
  declaring.set(JSX, [jsx, ...jsxFactories.flatMap((name) => declaring.get(name) ?? [])]);
  const isLoaded = (name: string): boolean => !!declaring.get(name)?.[0]?.loads.length;

  /** A library or a global is configured all over a file; only take what brings no further module with it. */
  function counts(unit: Unit, name: string): boolean {
    if (name === 'process' && loadsVariables(unit.path)) return true;
    const declaration = declaring.get(name)?.[0];
    if (declaration && !isLoaded(name)) return !declaration.path.isImportDeclaration();
    return unit.loads.length === 0 && unit.uses.every((use) => use.name === name || !isLoaded(use.name));
  }
  const configuredBy = (unit: Unit): string[] => [...unit.configures].filter((name) => counts(unit, name));
  const configuring = group(units, configuredBy);
  // An object that is only handed on can be configured after the factory has run.
  const rebinding = group(units, (unit) => configuredBy(unit).filter((name) => unit.rebinds.has(name)));

  /** Statements that need the same whoever uses them, and whenever. */
  const fixed = new Set([jsx, ...units.filter((unit) => unit.path.isImportDeclaration())]);
  const isFixed = ({ name, depth }: Use): boolean =>
    depth === 0 && !configuring.has(name) && (declaring.get(name) ?? []).every((unit) => fixed.has(unit));
  for (const unit of units) if (unit.uses.every(isFixed)) fixed.add(unit);
  const configuringVariously = group(units, (unit) =>
    configuredBy(unit).filter((name) => !unit.uses.every((use) => use.name === name || isFixed(use))),
  );

  function configurers({ name, how }: Use, limit: number, reach: Reach, nearest: boolean): Unit[] {
    const isHandedOn = how === 'stored' && reach !== 'eventual';
    const all = (isHandedOn ? rebinding : configuring).get(name) ?? [];
    const end = before(all, limit);
    if (!nearest || isHandedOn || end === 0) return all.slice(0, end);
    const various = configuringVariously.get(name) ?? [];
    return [...various.slice(0, before(various, limit)), all[end - 1]!];
  }

  function walk(starts: Start[], reach: Reach, nearest: boolean): Needs {
    const needs: Needs = new Map();
    const followedUpTo = new Map<string, number>();
    const entered = new Set<string>();
    const queue: { use: Use; limit: number }[] = [];
    function enter(unit: Unit, use: Use, limit: number): void {
      if (!needs.has(unit)) needs.set(unit, use);
      const key = `${unit.index} ${use.how}`;
      if (entered.has(key) || (nearest && fixed.has(unit) && unit.index < starts[0]!.index)) return;
      entered.add(key);
      for (const inner of unit.uses.filter((each) => runs(each, use.how, reach))) {
        // Looking into an object may run the functions stored in it.
        const opened = inner.how === 'stored' && (use.how === 'inspected' || use.how === 'called');
        queue.push({
          use: opened ? { ...inner, how: 'inspected' } : inner,
          limit: Math.max(limit, unit.index),
        });
      }
    }
    // The last goes first: it sees the most statements as configuring.
    for (const { uses, index } of starts.toSorted((a, b) => b.index - a.index)) {
      for (const use of uses) if (runs(use, undefined, reach)) queue.push({ use, limit: index });
      for (const { use, limit } of queue) {
        const key = `${use.name} ${use.how}`;
        if ((followedUpTo.get(key) ?? -Infinity) >= limit) continue;
        followedUpTo.set(key, limit);
        for (const unit of declaring.get(use.name) ?? []) enter(unit, use, limit);
        for (const unit of configurers(use, limit, reach, nearest)) enter(unit, use, limit);
      }
      queue.length = 0;
    }
    return needs;
  }

  return {
    trace: (starts, reach) => walk(starts, reach, false),
    traceNearest: (start, reach) => [...walk([start], reach, true).keys()],
    jsx,
  };
}
