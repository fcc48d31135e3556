// What the runner's own "restore all mocks" undoes: spies, replacements, and what a lasting spy has been told.
import { owningScope } from '../lifetimes/flow';
import { drop, track } from '../lifetimes/restore';
import { type Change, lifetimeAround } from '../lifetimes/scope';
import type { Binding } from '../modules/shape';
import { failure } from '../support/errors';
import type { Mock } from '../support/public-types';
import { addPatch, type PatchFields } from './add-patch';
import { offerToRunner } from './runner-tools';
import { guardRecord } from './spied-function';
import { type Patch, stackOf } from './stacks';

/** How many patches one scope keeps on one binding. */
const MOST_STACKED = 20;

/** A change with no effect, which `restoreAll()` undoes like any other. `isRestored(mark)` then tells that it ran. */
export function addRestorableMark(): Change {
  const mark = { scope: lifetimeAround(owningScope()) };
  const refresh = (): undefined => void offerToRunner(mark, true);
  track(mark, { apply: refresh, withdraw: () => offerToRunner(mark, false), refresh });
  return mark;
}

function refuseRecord(): never {
  const problem = `This spy was taken off when more than ${MOST_STACKED} lay on one name, and has recorded no calls since.`;
  throw failure('CANNOT_PATCH', `${problem} Assert on the latest spy, or restore each spy after its test.`);
}

/**
 * A suite that spies again before each test, and never restores, would send each call through all the earlier spies.
 * So the stack keeps the first patch, the latest ones, and the one that gives the answer.
 */
function thinOut(binding: Binding, latest: Patch): void {
  const isAlike = (each: Patch): boolean =>
    each.scope === latest.scope && !each.assigned && !each.partOf && !each.set === !latest.set;
  const alike = stackOf(binding)?.patches.filter(isAlike) ?? [];
  if (alike.length <= MOST_STACKED) return;
  const answering = alike.findLast((each) => !each.passesOn?.());
  const dropped = alike.slice(1).find((each) => each !== answering)!;
  drop(dropped);
  // Its record would go on saying that it had no calls.
  if (dropped.passesOn) guardRecord((dropped.value ?? dropped.get ?? dropped.set) as Mock, refuseRecord);
}

/** A patch in a `scope()` is left to that scope, since the runner restores for all flows at once. */
export function addRestorablePatch(binding: Binding, fields: PatchFields, isModule: boolean): Patch {
  const onChange: Patch['onChange'] = (patch, isApplied) =>
    patch.scope.kind === 'scope()' ? undefined : offerToRunner(patch, isApplied);
  const patch = addPatch(binding, { ...fields, onChange }, isModule);
  thinOut(binding, patch);
  return patch;
}
