// Where it is safe, the top patch is also written to the object that holds the binding, so that code which reads the
// object directly sees it too.
import { isApart, isHiddenFromAll, variesByFlow } from '../lifetimes/scope';
import { importerBehind } from '../modules/importers';
import { type Binding, isBuiltinExports, isNamespace, isOpenNamespace, WHOLE } from '../modules/shape';
import { isFlaggedEsModule } from '../support/values';
import { isDisplaced, isOverwritten, restoreAfterTimers } from './displaced';
import { noteOwnWrite, type Patch, patchedValue, type Stack, writeBelow } from './stacks';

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
  const staysAccessor = isNamespace(holder) && written.isAccessor;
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
