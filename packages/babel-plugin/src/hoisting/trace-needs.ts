// Follows names from a factory to the statements that must run before it.
import { group } from '../collections';
import { JSX, type Unit, type Use } from './read-statements';

/**
 * `certain`: runs with the code that needs it. `possible`: may do so, as a callback or a method.
 * `eventual`: also what functions use that are only handed on.
 */
export type Reach = 'certain' | 'possible' | 'eventual';

/** Each needed statement, with the use that first led to it. */
export type Needs = Map<Unit, Use>;

export interface Tracer {
  /** Statements from `before` on do not count as configuring a name. */
  trace(uses: Use[], before: number, reach: Reach): Needs;
  /** Stands for the import of the JSX runtime, which another plugin adds later. */
  jsx: Unit;
}

export function createTracer(units: Unit[], jsxFactories: string[]): Tracer {
  const declaring = group(units, (unit) => unit.declares);
  const configuring = group(units, (unit) => unit.configures);
  const jsx: Unit = { ...units[0]!, index: -1, declares: [], uses: [], loads: [JSX], configures: new Set() };
  declaring.set(JSX, [jsx, ...jsxFactories.flatMap((name) => declaring.get(name) ?? [])]);

  /** A library or a global is configured all over a file; only take what brings no further module with it. */
  function staysWithin(unit: Unit, name: string): boolean {
    const bringsModule = (use: Use): boolean =>
      use.name !== name && !!declaring.get(use.name)?.[0]?.loads.length;
    return unit.loads.length === 0 && !unit.uses.some(bringsModule);
  }

  function configurers({ name, how }: Use, before: number, reach: Reach): Unit[] {
    const declaration = declaring.get(name)?.[0];
    if (declaration?.path.isImportDeclaration() && declaration.loads.length === 0) return [];
    const isShared = !declaration || declaration.loads.length > 0;
    return (configuring.get(name) ?? []).filter((unit) => {
      if (unit.index >= before || (isShared && !staysWithin(unit, name))) return false;
      // An object that is only handed on can be configured after the factory has run.
      const reassigns = unit.uses.some((use) => use.name === name && use.how === 'written');
      return reach === 'eventual' || how !== 'stored' || reassigns || unit.declares.length > 0;
    });
  }

  function runs(use: Use, via: Use['how'] | undefined, reach: Reach): boolean {
    if (reach === 'certain') return use.depth <= (via === 'called' ? 1 : 0);
    return reach === 'eventual' || !use.later || via === 'called' || via === 'inspected';
  }

  function trace(start: Use[], before: number, reach: Reach): Needs {
    const needs: Needs = new Map();
    const seen = new Set<string>();
    const queue = start.filter((use) => runs(use, undefined, reach)).map((use) => ({ use, before }));
    const enter = (unit: Unit, use: Use, via: Use['how'] | undefined, limit: number): void => {
      if (seen.has(`${unit.index} ${via}`)) return;
      seen.add(`${unit.index} ${via}`);
      if (!needs.has(unit)) needs.set(unit, use);
      for (const inner of unit.uses.filter((each) => runs(each, via, reach))) {
        // Looking into an object may run the functions stored in it.
        const opened = inner.how === 'stored' && (via === 'inspected' || via === 'called');
        queue.push({
          use: opened ? { ...inner, how: 'inspected' } : inner,
          before: Math.max(limit, unit.index),
        });
      }
    };
    for (const { use, before: limit } of queue) {
      for (const unit of declaring.get(use.name) ?? []) enter(unit, use, use.how, limit);
      for (const unit of configurers(use, limit, reach))
        enter(unit, use, use.how === 'called' ? 'called' : undefined, limit);
    }
    return needs;
  }

  return { trace, jsx };
}
