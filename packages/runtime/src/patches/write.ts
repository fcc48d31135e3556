// Where it is safe, the top patch is also written to the object that holds the binding, so that code which reads the
// object directly sees it too.
import { isApart, isHiddenFromAll, variesByFlow } from '../lifetimes/scope';
import { importerBehind } from '../modules/importers';
import { type Binding, isBuiltinExports, isNamespace, isOpenNamespace, WHOLE } from '../modules/shape';
import { type Bag, define, isFlaggedEsModule, isMockFunction, ownValue } from '../support/values';
import { noteOwnWrite, type Patch, patchedValue, type Stack, writeBelow } from './stacks';

/** What fake timers replace. Those of node:test and Jasmine bear no mark, so they are known by their place. */
const FAKED_BY_CLOCKS =
  /^((set|clear)(Timeout|Interval|Immediate)|(request|cancel)(AnimationFrame|IdleCallback)|queueMicrotask|Date)$/;

/** Sinon's fake timers, which are Jest's and Vitest's too. */
const isSinonTimer = (value: unknown): boolean => typeof value === 'function' && 'clock' in value;

/** The marks are those of Sinon's stubs, and of the spies of node:test and Jasmine. */
const isFake = (value: unknown): boolean =>
  isMockFunction(value) ||
  isSinonTimer(value) ||
  (typeof value === 'function' && ['isSinonProxy', 'mock', 'and'].some((mark) => mark in value));

export function isOverwritten({ holder, key, last }: Stack): boolean {
  const now = last && Object.getOwnPropertyDescriptor(holder, key);
  return last !== undefined && (now?.get !== last.get || !Object.is(now?.value, last.value));
}

/**
 * Whether the property has passed to whoever wrote over our patch, so that a restore must leave it alone. A plain
 * assignment by the test does not count: restoring the patch undoes that too.
 */
export function isDisplaced(stack: Stack): boolean {
  if (!isOverwritten(stack)) return false;
  const isTimer = stack.holder === globalThis && FAKED_BY_CLOCKS.test(String(stack.key));
  const isOverFake = isFake(stack.written!.real.get) || isFake(stack.written!.real.value);
  return isTimer || stack.yields || isOverFake || isSinonTimer(ownValue(stack.holder, stack.key));
}

/**
 * The last patch has gone while fake timers lie over it. They hold on to our spy, and will assign it when they end.
 * The real function then takes its place.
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

/** False if the holder will not show the patches. Without `mayVary`, all flows get the latest one. */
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
    // On a namespace of its own, the runner may have put a spy over ours.
    if (!isNamespace(holder) || !isOverwritten(stack)) written.putBack();
    stack.last = undefined;
    return true;
  }
  // A namespace keeps its getters, which its host's tools expect.
  const staysAccessor = isNamespace(holder) && written.real.get !== undefined;
  // A module that was compiled to CommonJS assigns its variables to its exports, and would write over a plain value.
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

export function canWrite({ holder, key }: Binding, patch: Patch): boolean {
  if (key === WHOLE || isBuiltinExports(holder) || (isNamespace(holder) && !isOpenNamespace(holder)))
    return false;
  // Without the plugin, only an ES module that a tool has made an object of shares that with `import *`.
  if (patch.assigned && !isNamespace(holder) && !isFlaggedEsModule(holder)) return false;
  const own = Object.getOwnPropertyDescriptor(holder, key);
  return own
    ? own.configurable! || (own.writable === true && !isApart(patch.scope))
    : Object.isExtensible(holder);
}
