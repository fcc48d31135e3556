// The stack of patches on each binding. Where it is safe, the top one is also written to the object that
// holds the binding, so that code which reads the object directly sees it too.
import { quote, remember, remove } from '@liveseam/protocol';
import { host } from '../host/current';
import { noteChangeByApi, noteChangeByPatch, wakeLookups } from '../modules/changes';
import { importerBehind } from '../modules/importers';
import { usersPackages } from '../modules/packages';
import { type Binding, isBuiltinExports, isNamespace, isOpenNamespace, WHOLE } from '../modules/shape';
import { failure } from '../support/errors';
import { type AnyFunction, type Bag, isFlaggedEsModule } from '../support/values';
import { Property } from './property';
import { currentScope, isScoped, onRestore, type Scope, topmost } from './scope';

export interface Patch {
  value?: unknown;
  /** Instead of a value: a spy on reads or on writes. */
  get?: AnyFunction;
  set?: AnyFunction;
  /** Made by assigning to a namespace, which the module's own code does not see. */
  assigned?: boolean;
  onRemove?(patch: Patch): void;
  scope: Scope;
  restore(): void;
}

interface Stack extends Binding {
  patches: Patch[];
  /** Set while the holder itself is changed. */
  written?: Property;
  /** What was last written to it. */
  last?: PropertyDescriptor;
  /** Set while a built-in shows the patch to the user's packages. */
  shared?: { real: unknown; stop(): void };
}

const stacks = new WeakMap<object, Map<PropertyKey, Stack>>();

const stackOf = (binding: Binding | undefined): Stack | undefined =>
  binding && stacks.get(binding.holder)?.get(binding.key);
const affectsReads = (patch: Patch): boolean => !patch.set;

export const hasPatches = (binding: Binding | undefined): boolean => stackOf(binding) !== undefined;

export const patchedKeys = (holder: unknown): PropertyKey[] => [
  ...(stacks.get(holder as object)?.keys() ?? []),
];

/** Whether the holder shows a patch that our own API made. */
export function showsOurPatch(binding: Binding): boolean {
  const stack = stackOf(binding);
  return stack?.written !== undefined && stack.patches.some((patch) => !patch.assigned);
}

/** Whether an object has patches that only lookups can show. */
export function hidesPatches(holder: unknown): boolean {
  const own = stacks.get(holder as object);
  return own !== undefined && [...own.values()].some(({ key, written }) => !written && key !== WHOLE);
}

export function realValue(
  binding: Binding,
  unpatched: () => unknown,
  receiver: unknown = binding.holder,
): unknown {
  const stack = stackOf(binding);
  if (!stack?.written) return stack?.shared ? stack.shared.real : unpatched();
  noteOwnWrite(stack);
  return stack.written.readReal(receiver);
}

/** The value that this flow sees. With `below`, the one that it would see without that patch and later ones. */
export function patchedValue(
  binding: Binding,
  ownCode: boolean,
  real: () => unknown,
  below?: Patch,
  receiver?: unknown,
): unknown {
  const stack = stackOf(binding);
  // Calls no method of the language's, which may be the very one that is spied on.
  if (below && stack?.patches.length === 1 && stack.patches[0] === below) return real();
  const hidden = below && stack ? stack.patches.slice(Math.max(stack.patches.indexOf(below), 0)) : [];
  const isSeen = (patch: Patch): boolean =>
    affectsReads(patch) && !(ownCode && patch.assigned) && !hidden.includes(patch);
  const top = stack && topmost(stack.patches, isSeen);
  if (!top) return real();
  // An assignment to a CommonJS object behaves as it would without us: a later write to the object wins.
  if (top.assigned && stack.last && !stack.last.get && !below) return (binding.holder as Bag)[binding.key];
  return top.get ? top.get.call(receiver ?? binding.holder) : top.value;
}

/** Passes a write on to the real property, past the setter spies from `below` up. */
export function writeBelow(binding: Binding, receiver: unknown, value: unknown, below?: Patch): void {
  const stack = stackOf(binding);
  if (!stack?.written) return;
  const patches = below ? stack.patches.slice(0, stack.patches.indexOf(below)) : stack.patches;
  const setter = topmost(patches, (patch) => !affectsReads(patch))?.set ?? stack.written.setter;
  if (setter) setter.call(receiver, value);
  else stack.written.writeReal(value);
}

/** A module compiled to CommonJS updates `export let` by writing to its exports, over our patch. */
function noteOwnWrite(stack: Stack): void {
  const { holder, key, written, last } = stack;
  const now = Object.getOwnPropertyDescriptor(holder, key);
  if (!last || !now || now.get || Object.is(now.value, last.value) || !isFlaggedEsModule(holder)) return;
  written!.writeReal(now.value);
  stack.last = now;
}

/** The runner has restored a spy of its own from beneath ours, or on its own namespace has put one over it. */
function isTakenOver({ holder, key, written, last }: Stack): boolean {
  if (!last || !(isNamespace(holder) || written!.isRunnersSpy)) return false;
  const now = Object.getOwnPropertyDescriptor(holder, key);
  return now?.get !== last.get || !Object.is(now?.value, last.value);
}

/** False if the holder will not show the patches. */
function write(stack: Stack): boolean {
  const { holder, key, patches, written } = stack;
  if (!written) return true;
  noteOwnWrite(stack);
  if (patches.length === 0) {
    if (!isTakenOver(stack)) written.putBack();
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
    patches.some((patch) => isScoped(patch.scope) || patch.get || patch.set || mayBeVariable(patch));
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
    : written.showValue(patches.at(-1)!.value);
  stack.last = Object.getOwnPropertyDescriptor(holder, key);
  return isShown;
}

function canWrite({ holder, key }: Binding, patch: Partial<Patch>): boolean {
  if (key === WHOLE || isBuiltinExports(holder) || (isNamespace(holder) && !isOpenNamespace(holder)))
    return false;
  // Without the plugin, only an ES module that a tool has made an object of shares that with `import *`.
  if (patch.assigned && !isNamespace(holder) && !isFlaggedEsModule(holder)) return false;
  const own = Object.getOwnPropertyDescriptor(holder, key);
  return own
    ? own.configurable! || (own.writable === true && !isScoped(currentScope()))
    : Object.isExtensible(holder);
}

/** Packages have no lookups, so they can see a patch on a built-in only on the built-in itself. */
function shareWithPackages(stack: Stack): void {
  const real = (stack.holder as Bag)[stack.key];
  const patched = (): unknown => patchedValue(stack, false, () => real);
  stack.shared = { real, stop: host().system.showToPackages(stack, patched, usersPackages) };
}

const refusal = (key: PropertyKey, why: string): Error =>
  failure('CANNOT_PATCH', `Cannot patch ${quote(key)}: ${why}`);

/** `isModule`: lookups reach the binding, so the patch is of use even if its holder cannot be changed. */
export function addPatch(
  binding: Binding,
  fields: Omit<Patch, 'scope' | 'restore'>,
  isModule: boolean,
): Patch {
  const { holder, key } = binding;
  const stack: Stack = stackOf(binding) ?? { holder, key, patches: [] };
  const writes = stack.written !== undefined || canWrite(binding, fields);
  const remedy = 'Mock the module that exports the object.';
  if (!writes && !isModule)
    throw refusal(key, `the object is frozen, or the property is not configurable. ${remedy}`);
  if (writes) stack.written ??= new Property(binding);
  else if (isBuiltinExports(holder) && key !== WHOLE && !fields.assigned && !stack.shared)
    shareWithPackages(stack);

  const keys = remember(stacks, holder, () => new Map<PropertyKey, Stack>());
  const scope = currentScope();
  const patch: Patch = {
    ...fields,
    scope,
    restore: onRestore(scope, () => {
      remove(stack.patches, patch);
      patch.onRemove?.(patch);
      if (stack.patches.length === 0 && keys.delete(key) && keys.size === 0) stacks.delete(holder);
      if (stack.patches.length === 0) stack.shared?.stop();
      wakeLookups();
      write(stack);
    }),
  };
  keys.set(key, stack);
  stack.patches.push(patch);
  (fields.assigned ? noteChangeByPatch : noteChangeByApi)();
  if (write(stack)) return patch;
  // A probe that was left on the object is not the module's own write.
  stack.last = undefined;
  if (isModule) {
    stack.written!.putBack();
    stack.written = undefined;
    return patch;
  }
  patch.restore();
  throw refusal(
    key,
    isScoped(scope) || fields.get || fields.set
      ? 'the object takes no accessors, which a scope() and an accessor spy need. Use replace() outside a scope.'
      : `the object does not keep what is written to it, as a proxy may not. ${remedy}`,
  );
}

/** The patch that an assignment through a namespace has made in this scope, if there is one, is taken off. */
export function dropAssignment(binding: Binding): void {
  const stack = stackOf(binding);
  const earlier = stack?.patches.find((patch) => patch.assigned && patch.scope === currentScope());
  // What others wrote to the object meanwhile is theirs to restore, and not the module's own write.
  if (earlier) stack!.last = undefined;
  earlier?.restore();
}

/** Whether a read of the holder itself runs a getter spy, which must not run again for the same read. */
export const showsGetter = (binding: Binding): boolean =>
  stackOf(binding)?.written !== undefined && topPatch(binding)?.get !== undefined;

export function topPatch(binding: Binding): Patch | undefined {
  return topmost(stackOf(binding)?.patches ?? [], affectsReads);
}
