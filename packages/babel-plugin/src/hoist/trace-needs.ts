// Finds the statements that must run before a factory: those that declare or mutate the names that it uses, and so on
// through the names that those statements use.
import { firstIndex, group } from '../collections';
import type { Compilation } from '../compilation';
import { identifier } from '../nodes';
import { CALL, originOf } from '../read/origins';
import { setsEnvVariables } from './read-calls';
import { JSX, type Start, type Unit, type Use } from './units';

/**
 * How far to follow uses inside functions. `certain`: only those that surely run with the starting code. `possible`:
 * also those that may, as in a callback or a method. `eventual`: all, even in functions that are only stored.
 */
export type Reach = 'certain' | 'possible' | 'eventual';

/** Each needed statement, with the use that first led to it. */
export type Needs = Map<Unit, Use>;

export interface Tracer {
  trace(starts: Start[], reach: Reach): Needs;
  /** These statements, and all that they may need in order to run. */
  withNeeds(units: Unit[]): Unit[];
  /** Like `trace`, but leaves out the statements that another need waits for anyway. This keeps long chains cheap. */
  traceNearest(start: Start, reach: Reach): Unit[];
  /** A placeholder for the import of the JSX runtime, which another plugin adds later. */
  jsx: Unit;
}

/** Whether a use within a statement counts, given the way (`via`) in which that statement's own name was used. */
function runs(use: Use, via: Use['how'] | undefined, reach: Reach): boolean {
  if (reach === 'certain') return use.depth <= (via === 'called' ? 1 : 0);
  return reach === 'eventual' || !use.later || via === 'called' || via === 'inspected';
}

/** How many of the sorted `units` stand above the statement at `limit`. */
const before = (units: Unit[], limit: number): number => firstIndex(units, ({ index }) => index >= limit);

/** The usual names of JSX factories. If a later tool compiles the JSX, we cannot read the name from its config. */
const USUAL_FACTORIES = ['React', 'h', 'jsx', 'createElement', 'Fragment'];

/** The names that JSX may call once it is compiled. */
function jsxFactories({ file, program }: Compilation): string[] {
  const matches = (file.ast.comments ?? []).flatMap(({ value }) => [
    ...value.matchAll(/@jsx(?:Frag)?\s+(\S+)/g),
  ]);
  const plugins = file.opts.plugins as { options?: Record<string, unknown> }[];
  const inConfig = plugins.flatMap(({ options }) => [options?.pragma, options?.pragmaFrag]);
  const pragmas = [...matches.map((match) => match[1]), ...inConfig].filter(
    (each) => typeof each === 'string',
  );
  // A JSX factory is imported, so a value that the file makes itself is not one, whatever its name.
  const usual = USUAL_FACTORIES.filter(
    (name) => originOf(identifier(name), program.scope)?.steps.includes(CALL) === false,
  );
  return [...usual, ...pragmas.map((pragma) => pragma.split('.')[0]!)];
}

export function createTracer(compilation: Compilation, units: Unit[]): Tracer {
  const declaring = group(units, (unit) => unit.declares);
  const jsx: Unit = { ...units[0]!, index: -1, declares: [], uses: [], loads: [JSX], mutates: new Set() };
  declaring.set(JSX, [jsx, ...jsxFactories(compilation).flatMap((name) => declaring.get(name) ?? [])]);
  const isLoaded = (name: string): boolean => !!declaring.get(name)?.[0]?.loads.length;

  /**
   * Whether a statement that mutates `name` is needed along with it. A library or a global is mutated all over a file,
   * so for those a statement counts only if hoisting it would load no further module.
   */
  function counts(unit: Unit, name: string): boolean {
    if (name === 'process' && setsEnvVariables(unit.path)) return true;
    const declaration = declaring.get(name)?.[0];
    if (declaration && !isLoaded(name)) return !declaration.path.isImportDeclaration();
    return unit.loads.length === 0 && unit.uses.every((use) => use.name === name || !isLoaded(use.name));
  }
  const mutatedBy = (unit: Unit): string[] => [...unit.mutates].filter((name) => counts(unit, name));
  const mutating = group(units, mutatedBy);
  // If a factory only stores an object, it can be mutated after the factory has run. Only reassignments matter then.
  const reassigning = group(units, (unit) => mutatedBy(unit).filter((name) => unit.reassigns.has(name)));

  /** The statements whose own needs are the same whoever uses them, and from wherever. */
  const fixed = new Set([jsx, ...units.filter((unit) => unit.path.isImportDeclaration())]);
  const isFixed = ({ name, depth }: Use): boolean =>
    depth === 0 && !mutating.has(name) && (declaring.get(name) ?? []).every((unit) => fixed.has(unit));
  for (const unit of units) if (unit.uses.every(isFixed)) fixed.add(unit);
  // Mutating statements form a chain, so `traceNearest` needs only the last, and those whose needs are not fixed.
  const mutatingUnfixed = group(units, (unit) =>
    mutatedBy(unit).filter((name) => !unit.uses.every((use) => use.name === name || isFixed(use))),
  );

  function mutators({ name, how }: Use, limit: number, reach: Reach, nearest: boolean): Unit[] {
    const isOnlyStored = how === 'stored' && reach !== 'eventual';
    const all = (isOnlyStored ? reassigning : mutating).get(name) ?? [];
    const end = before(all, limit);
    if (!nearest || isOnlyStored || end === 0) return all.slice(0, end);
    const unfixed = mutatingUnfixed.get(name) ?? [];
    return [...unfixed.slice(0, before(unfixed, limit)), all[end - 1]!];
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
    // Start with the last in the file. It needs the most mutating statements, so the others can reuse its work.
    for (const { uses, index } of starts.toSorted((a, b) => b.index - a.index)) {
      for (const use of uses) if (runs(use, undefined, reach)) queue.push({ use, limit: index });
      for (const { use, limit } of queue) {
        const key = `${use.name} ${use.how}`;
        if ((followedUpTo.get(key) ?? -Infinity) >= limit) continue;
        followedUpTo.set(key, limit);
        for (const unit of declaring.get(use.name) ?? []) enter(unit, use, limit);
        for (const unit of mutators(use, limit, reach, nearest)) enter(unit, use, limit);
      }
      queue.length = 0;
    }
    return needs;
  }

  return {
    trace: (starts, reach) => walk(starts, reach, false),
    withNeeds: (starts) => [...starts, ...walk(starts, 'possible', false).keys()],
    traceNearest: (start, reach) => [...walk([start], reach, true).keys()],
    jsx,
  };
}
