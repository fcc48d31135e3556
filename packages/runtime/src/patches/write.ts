// Writes the topmost patch to the object that holds the binding, where that is safe, so that code without lookups sees
// it too.
//
// Fake timers and other libraries' stubs write to the same properties, and each later puts back the value that it
// found. So once another library has written over our patch, we leave the property to it. Putting back what we found
// could revive a fake that has ended, or remove one that is in use.
import { isApart, isHiddenFromAll, variesByFlow } from '../lifetimes/scope';
import { importerBehind } from '../modules/importers';
import { type Binding, isBuiltinExports, isNamespace, isOpenNamespace, WHOLE } from '../modules/shape';
import { type Bag, define, isFlaggedEsModule, isMockFunction, ownValue } from '../support/values';
import { noteOwnWrite, type Patch, patchedValue, type Stack, writeBelow } from './stacks';

/** The globals that fake timers replace. The fakes of node:test and Jasmine have no mark, so only the name tells. */
const FAKED_BY_CLOCKS =
  /^((set|clear)(Timeout|Interval|Immediate)|(request|cancel)(AnimationFrame|IdleCallback)|queueMicrotask|Date)$/;

/** Jest and Vitest use Sinon's fake timers too. */
const isSinonTimer = (value: unknown): boolean => typeof value === 'function' && 'clock' in value;

/** Sinon's stubs have `isSinonProxy`, the spies of node:test have `mock`, and Jasmine's have `and`. */
const isFake = (value: unknown): boolean =>
  isMockFunction(value) ||
  isSinonTimer(value) ||
  (typeof value === 'function' && ['isSinonProxy', 'mock', 'and'].some((mark) => mark in value));

/** Whether someone else has written to the property since we did. */
export function isOverwritten({ holder, key, last }: Stack): boolean {
  const now = last && Object.getOwnPropertyDescriptor(holder, key);
  return last !== undefined && (now?.get !== last.get || !Object.is(now?.value, last.value));
}

/**
 * Whether another library has taken the property over, so that a restore must leave it alone. A plain assignment by the
 * test does not count: restoring the patch undoes that too.
 */
export function isDisplaced(stack: Stack): boolean {
  if (!isOverwritten(stack)) return false;
  const isTimer = stack.holder === globalThis && FAKED_BY_CLOCKS.test(String(stack.key));
  const isOverFake = isFake(stack.written!.real.get) || isFake(stack.written!.real.value);
  return isTimer || stack.yields || isOverFake || isSinonTimer(ownValue(stack.holder, stack.key));
}

/**
 * For a spy that is restored while fake timers cover it. The timers saved the spy as the original, and will assign it
 * when they end. This adds a setter that stores the real function instead.
 */
function restoreAfterTimers(stack: Stack): void {
  const { holder, key } = stack;
  const spy: unknown = stack.last?.value;
  const { value: fake, enumerable, configurable } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
  if (!configurable || !isSinonTimer(fake)) return;
  const real = stack.written!.readReal(holder);
  const set = (value: unknown): void => define(holder as Bag, key, value === spy ? real : value, enumerable);
  Object.defineProperty(holder, key, { get: () => fake, set });
}

/**
 * Makes the holder show the stack as it is now. False if the holder does not keep the write. Patches that only some
 * async flows see need an accessor; without `mayVary`, all flows get the latest patch instead.
 */
export function write(stack: Stack, mayVary = true): boolean {
  const { holder, key, patches, written } = stack;
  if (!written) return true;
  noteOwnWrite(stack);
  const shown = patches.filter((patch) => !isHiddenFromAll(patch));
  if (isDisplaced(stack)) {
    if (patches.length === 0) restoreAfterTimers(stack);
    return true;
  }
  if (shown.length === 0) {
    // On Vitest's namespace, `vi.spyOn` may have put a spy over ours. Leave that one in place.
    if (!isNamespace(holder) || !isOverwritten(stack)) written.putBack();
    stack.last = undefined;
    return true;
  }
  // Vitest's tools expect the exports of its namespaces to be getters.
  const staysAccessor = isNamespace(holder) && written.real.get !== undefined;
  // A module compiled to CommonJS assigns each change of an `export let` to its exports. That would overwrite a plain
  // value, whereas a setter passes it beneath the patch.
  const mayBeVariable = (patch: Patch): boolean =>
    !patch.assigned &&
    typeof patch.value !== 'function' &&
    isFlaggedEsModule(holder) &&
    !!importerBehind(holder);
  const varies =
    staysAccessor ||
    shown.some((patch) => (mayVary && variesByFlow(patch)) || patch.get || patch.set || mayBeVariable(patch));
  const isShown = varies
    ? written.showAccessor({
        get() {
          const real = (): unknown => written.readReal(this);
          // Another library may put this getter back after the patches have gone.
          return patches.length > 0 ? patchedValue(stack, false, real, undefined, this) : real();
        },
        set(value: unknown) {
          writeBelow(stack, this, value);
        },
      })
    : written.showValue(shown.at(-1)!.value);
  stack.last = Object.getOwnPropertyDescriptor(holder, key);
  return isShown;
}

/** Whether the patch may be written to the holder. Built-ins are never written to, since the runner uses them too. */
export function canWrite({ holder, key }: Binding, patch: Patch): boolean {
  if (key === WHOLE || isBuiltinExports(holder) || (isNamespace(holder) && !isOpenNamespace(holder)))
    return false;
  // Without Liveseam, `import *` of plain CommonJS gives a copy, so an assignment must not reach the real exports.
  if (patch.assigned && !isNamespace(holder) && !isFlaggedEsModule(holder)) return false;
  const own = Object.getOwnPropertyDescriptor(holder, key);
  return own
    ? own.configurable! || (own.writable === true && !isApart(patch.scope))
    : Object.isExtensible(holder);
}
