// The errors for hoisted code that needs a value which cannot exist yet.
import { errorAt } from '../compilation';
import type { Tracer } from './trace-needs';
import { type HoistedCall, loadsNothing, type Start, type Unit, type Use } from './units';

/**
 * Hoisted code that runs at once. Errors call it `who`. `forReal` tells the user how else to get at the real module.
 */
type Checked = Start & { unit?: Unit; who: string; specifier?: string; forReal?: string };

/** `fs` and `node:fs` are one module. */
export const moduleKey = (specifier: string): string => specifier.replace(/^node:/, '');

function checkedPartsOf(call: HoistedCall): Checked[] {
  const { kind, specifier, unit, isConditional } = call;
  if (kind === 'jest') return [];
  if (kind === 'hoisted') return [{ ...call, who: 'The callback of hoisted()' }];
  const name = JSON.stringify(specifier ?? 'this mock');
  const forReal = 'Take the real exports as a parameter: (real) => ({ ...real }).';
  const factory = { ...call, who: `The factory for ${name}`, forReal };
  if (!isConditional) return [factory];
  return [
    { ...unit, specifier, who: `The condition for ${name}`, forReal: 'Move it to another module.' },
    factory,
  ];
}

const unavailable = ({ who }: Checked, use: Use, why: string): Error =>
  errorAt(use.path, 'CANNOT_HOIST', `${who} needs "${use.name}" at once, but ${why}`);

function startsEmpty({ name, path }: Use): boolean {
  const binding = path.scope.getBinding(name);
  if (!binding?.path.isVariableDeclarator() || binding.path.parentPath.key === 'left') return false;
  return !binding.path.node.init && !binding.constant;
}

/** Throws if a call reads a `let x;` that only a hook or a later statement assigns, since it would get undefined. */
export function checkAssigned(calls: HoistedCall[], { trace }: Tracer): void {
  const parts = calls.flatMap(checkedPartsOf);
  // One trace for all the calls is much cheaper than one for each, and it usually finds no such variable.
  if (![...trace(parts, 'certain').values()].some(startsEmpty)) return;
  for (const part of parts) {
    const needs = trace([part], 'certain');
    const uses = [part, part.unit, ...needs.keys()].flatMap((each) => each?.uses ?? []);
    const assigned = new Set(uses.filter((use) => use.how === 'written').map((use) => use.name));
    const use = [...needs.values()].find((each) => startsEmpty(each) && !assigned.has(each.name));
    const remedy =
      'Give it its value where it is declared, or read it inside a function that the factory returns.';
    if (use)
      throw unavailable(part, use, `it gets its value only after the file's imports have run. ${remedy}`);
  }
}

/** Throws if a call could not be scheduled, because it needs a module that is itself waiting for a mock. */
export function checkLoaded(call: HoistedCall, { trace }: Tracer, isStuck: (unit: Unit) => boolean): void {
  for (const part of checkedPartsOf(call)) {
    const [unit, use] =
      [...trace([part], 'certain')].find(([each]) => !loadsNothing(each) && isStuck(each)) ?? [];
    if (!unit) continue;
    const why = unit.loads.map(moduleKey).includes(moduleKey(part.specifier ?? ''))
      ? `it comes from the module that is being mocked. ${part.forReal}`
      : `it comes from "${unit.loads[0]}", whose own factory cannot run first. Share the value through a variable.`;
    throw unavailable(part, use!, why);
  }
}
