// Adds a patch to the stack of its binding, and withdraws it when it is restored or its scope ends.
import { quote, remember } from '@liveseam/protocol';
import { host } from '../host/current';
import { isAutoRestoring } from '../lifetimes/following';
import { overlapError, owningScope } from '../lifetimes/flow';
import { drop, restore, track } from '../lifetimes/restore';
import { fileAround, isApart, type Scope, wholeRun } from '../lifetimes/scope';
import { noteChangeByApi, noteChangeByPatch, wakeLookups } from '../modules/changes';
import { usersPackages } from '../modules/links';
import { type Binding, isBuiltinExports, isNamespace, WHOLE } from '../modules/shape';
import { failure } from '../support/errors';
import { type Bag, isMockFunction } from '../support/values';
import { Property } from './property';
import { offerToRunner } from './runner-tools';
import { guardRecord } from './spied-function';
import { type Patch, patchedValue, pullPatch, pushPatch, type Stack, stackOf, topPatch } from './stacks';
import { canWrite, isDisplaced, isOverwritten, write } from './write';

export type PatchFields = Omit<Patch, 'scope' | 'restore'>;

const MOCK_IT = 'Mock the module that exports the object.';

const refusal = (key: PropertyKey, why: string): Error =>
  failure('CANNOT_PATCH', `Cannot patch ${quote(key)}: ${why}`);

const takesNoAccessor = (key: PropertyKey): string =>
  `one of them patches ${quote(key)} on an object that takes no accessors, such as process.env`;

/** The error for a patch that the object would not show. */
function explainUnwritten(key: PropertyKey, { scope, get, set }: Patch): Error {
  const why = 'the object takes no accessors, which a scope() and an accessor spy need.';
  if (scope.kind === 'scope()' || get || set) return refusal(key, `${why} Use replace() outside a scope.`);
  return isApart(scope)
    ? overlapError(takesNoAccessor(key))
    : refusal(key, `the object does not keep what is written to it, as a proxy may not. ${MOCK_IT}`);
}

/** Packages are not compiled and have no lookups, so the host must show them the patch on the built-in itself. */
function shareWithPackages(stack: Stack): void {
  const real = (stack.holder as Bag)[stack.key];
  const patched = (): unknown => patchedValue(stack, false, () => real);
  stack.shared = { real, stop: host().system.showToPackages(stack, patched, usersPackages) };
}

/** Writes the stack to its holder. False if that fails and the holder is no module, for which lookups would do. */
function writeOrLeaveToLookups(stack: Stack, isModule: boolean): boolean {
  if (write(stack)) return true;
  // The failed write may have left a test value on the object. Do not take that for an assignment by the module.
  stack.last = undefined;
  if (isModule) {
    stack.written!.putBack();
    stack.written = undefined;
  }
  return isModule;
}

/** `isUnasked`: the patch's scope has ended or paused, and nobody has called `restore()`. */
function withdraw(binding: Binding, patch: Patch, isUnasked: boolean): void {
  const stack = stackOf(binding)!;
  pullPatch(stack, patch);
  patch.onChange?.(patch, false);
  if (stack.patches.length === 0) stack.shared?.stop();
  wakeLookups();
  // A test set `obj.x = fake`, spied on it, and then put the real value back by hand. When the spy's scope ends, leave
  // that value in place: restoring what the spy had found would bring the fake back.
  const isLeft =
    isUnasked && stack.patches.length === 0 && isMockFunction(patch.value) && isOverwritten(stack);
  stack.yields ||= isLeft;
  if (!write(stack)) write(stack, false);
}

function apply(binding: Binding, patch: Patch, isModule: boolean): void {
  const { holder, key } = binding;
  const writes = stackOf(binding)?.written !== undefined || canWrite(binding, patch);
  if (!writes && !isModule)
    throw refusal(key, `the object is frozen, or the property is not configurable. ${MOCK_IT}`);
  const written = writes ? (stackOf(binding)?.written ?? new Property(binding)) : undefined;
  const stack = Object.assign(pushPatch(binding, patch), { written });
  stack.yields ||= patch.partOf !== undefined && !isModule;
  if (!writes && isBuiltinExports(holder) && key !== WHOLE && !patch.assigned && !stack.shared)
    shareWithPackages(stack);
  (patch.assigned ? noteChangeByPatch : noteChangeByApi)();
  if (writeOrLeaveToLookups(stack, isModule)) return patch.onChange?.(patch, true);
  withdraw(binding, patch, false);
  throw explainUnwritten(key, patch);
}

/** Writes the stack again after a patch was hidden or shown. Gives the reason if async flows cannot be kept apart. */
function refresh(binding: Binding, patch: Patch, isModule: boolean): string | undefined {
  const stack = stackOf(binding)!;
  patch.onChange?.(patch, true);
  if (writeOrLeaveToLookups(stack, isModule)) return undefined;
  write(stack, false);
  return takesNoAccessor(binding.key);
}

/**
 * Another library's assignment is that library's to undo, so no block or fixture ends it. Only on an ES module's
 * namespace, where it works through Liveseam alone, does it end with the file.
 */
function scopeFor({ holder }: Binding, isAssigned: boolean | undefined): Scope {
  const scope = owningScope();
  if (!isAssigned || isAutoRestoring() || scope.kind === 'scope()') return scope;
  return isNamespace(holder) ? fileAround(scope) : wholeRun;
}

/** Drops the patches that another library has written over, so that a new patch goes on top of that library's value. */
export function dropDisplaced(binding: Binding): void {
  const stack = stackOf(binding);
  if (stack && isDisplaced(stack)) for (const patch of [...stack.patches].reverse()) drop(patch);
}

/** `isModule`: the binding is read through lookups, so the patch works even if its holder cannot be written to. */
export function addPatch(binding: Binding, fields: PatchFields, isModule: boolean): Patch {
  const patch: Patch = {
    ...fields,
    scope: fields.partOf?.scope ?? scopeFor(binding, fields.assigned),
    restore: () => restore(patch),
  };
  dropDisplaced(binding);
  track(patch, {
    apply: () => apply(binding, patch, isModule),
    withdraw: (isUnasked) => withdraw(binding, patch, isUnasked),
    refresh: () => refresh(binding, patch, isModule),
  });
  return patch;
}

/** Drops the patch of an earlier `ns.x = …`, unless it belongs to an outer scope, which must see it again later. */
export function dropAssignment(binding: Binding): void {
  const stack = stackOf(binding);
  const scope = owningScope();
  const givesWay = (patch: Patch): boolean =>
    patch.scope === scope || (!isAutoRestoring() && scope.kind !== 'scope()' && !isApart(patch.scope));
  const earlier = stack?.patches.find((patch) => patch.assigned && givesWay(patch));
  if (!earlier) return;
  // Another library may have written to the object since. Do not take that for an assignment by the module.
  stack!.last = undefined;
  drop(earlier);
}

/**
 * For each assigned binding: the patch that was on top before. Another library has saved that patch's value as the
 * original, and may assign it back after the patch has been restored.
 */
const coveredBy = new WeakMap<object, Map<PropertyKey, Patch | undefined>>();

/**
 * Handles `ns.x = value`, or `delete ns.x` if there are no `fields`. The value becomes a patch. Other libraries restore
 * their spies by assigning the old value, so that case only removes the patch, and the binding is live again.
 */
export function assign(binding: Binding, fields: PatchFields | undefined, current: () => unknown): void {
  dropAssignment(binding);
  const covered = remember(coveredBy, binding.holder, () => new Map<PropertyKey, Patch | undefined>());
  const old = covered.get(binding.key);
  covered.delete(binding.key);
  const putsBackOurs = typeof old?.value === 'function' && old.value === fields?.value;
  if (!fields || putsBackOurs || (!fields.get && Object.is(current(), fields.value))) return;
  covered.set(binding.key, topPatch(binding) ?? old);
  addPatch(binding, { ...fields, assigned: true }, true);
}

/** The most patches that one scope keeps on one binding. */
const MOST_STACKED = 20;

function refuseRecord(): never {
  const problem = `This spy was taken off when more than ${MOST_STACKED} lay on one name, and has recorded no calls since.`;
  throw failure('CANNOT_PATCH', `${problem} Assert on the latest spy, or restore each spy after its test.`);
}

/**
 * A suite that spies again before each test, and never restores, would send each call through all the earlier spies. So
 * keep only the first patch, the latest ones, and the topmost one that does more than call through.
 */
function thinOut(binding: Binding, latest: Patch): void {
  const isAlike = (each: Patch): boolean =>
    each.scope === latest.scope && !each.assigned && !each.partOf && !each.set === !latest.set;
  const alike = stackOf(binding)?.patches.filter(isAlike) ?? [];
  if (alike.length <= MOST_STACKED) return;
  const answering = alike.findLast((each) => !each.passesOn?.());
  const dropped = alike.slice(1).find((each) => each !== answering)!;
  drop(dropped);
  // The dropped spy misses all later calls, so `expect(spy).not.toHaveBeenCalled()` must throw, and not pass.
  if (dropped.passesOn) guardRecord((dropped.value ?? dropped.get ?? dropped.set)!, refuseRecord);
}

/**
 * Adds a patch that the runner's `restoreAllMocks()` undoes too. One made in a `scope()` is exempt, because the runner
 * restores for all async flows at once.
 */
export function addRestorablePatch(binding: Binding, fields: PatchFields, isModule: boolean): Patch {
  const onChange: Patch['onChange'] = (patch, isApplied) =>
    patch.scope.kind === 'scope()' ? undefined : offerToRunner(patch, isApplied);
  const patch = addPatch(binding, { ...fields, onChange }, isModule);
  thinOut(binding, patch);
  return patch;
}
