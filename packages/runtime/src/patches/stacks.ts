// The stack of patches on each binding, and the value that it gives.
import { remember, remove } from '@liveseam/protocol';
import { topmost } from '../lifetimes/flow';
import type { Change } from '../lifetimes/scope';
import { type Binding, WHOLE } from '../modules/shape';
import { type AnyFunction, type Bag, define, isFlaggedEsModule } from '../support/values';
import type { Property } from './property';

export interface Patch extends Change {
  value?: unknown;
  /** Instead of a value: a spy on reads or on writes. */
  get?: AnyFunction;
  set?: AnyFunction;
  /** Made by `ns.x = value`. Importers see such a patch, and the module's own code does not. */
  assigned?: boolean;
  /** For a spy: whether it only records calls and passes them on. */
  passesOn?(): boolean;
  /** Called when the patch is applied, withdrawn, hidden or shown again. Only when withdrawn is `isApplied` false. */
  onChange?(patch: Patch, isApplied: boolean): void;
  restore(): void;
}

export interface Stack extends Binding {
  patches: Patch[];
  /** The original property, while the patches are written to the holder. Unset if only lookups show them. */
  written?: Property;
  /** The descriptor after our last write. If the holder has another now, someone else has written to it. */
  last?: PropertyDescriptor;
  /** If set, a value that someone else has written over the patches stays when the patches are restored. */
  yields?: boolean;
  /** Set while a built-in shows the patch to the user's packages. */
  shared?: { real: unknown; stop(): void };
}

const stacks = new WeakMap<object, Map<PropertyKey, Stack>>();

export const stackOf = (binding: Binding | undefined): Stack | undefined =>
  binding && stacks.get(binding.holder)?.get(binding.key);
const affectsReads = (patch: Patch): boolean => !patch.set;

export function pushPatch({ holder, key }: Binding, patch: Patch): Stack {
  const keys = remember(stacks, holder, () => new Map<PropertyKey, Stack>());
  const stack = remember(keys, key, () => ({ holder, key, patches: [] }));
  stack.patches.push(patch);
  return stack;
}

export function pullPatch({ holder, key, patches }: Stack, patch: Patch): void {
  remove(patches, patch);
  const keys = stacks.get(holder)!;
  if (patches.length === 0 && keys.delete(key) && keys.size === 0) stacks.delete(holder);
}

export const hasPatches = (binding: Binding | undefined): boolean => stackOf(binding) !== undefined;

export const patchedKeys = (holder: unknown): PropertyKey[] => [
  ...(stacks.get(holder as object)?.keys() ?? []),
];

/** Whether a patch from `spyOn`, `replace` or a deep spy is written to the holder. Assignments do not count. */
export function showsOurPatch(binding: Binding): boolean {
  const stack = stackOf(binding);
  return stack?.written !== undefined && stack.patches.some((patch) => !patch.assigned);
}

/** Whether an object has patches that only lookups can show. */
export function hidesPatches(holder: unknown): boolean {
  const own = stacks.get(holder as object);
  return own !== undefined && [...own.values()].some(({ key, written }) => !written && key !== WHOLE);
}

/** The value beneath all patches. `unpatched` reads it where no patch is written to the holder. */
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

/**
 * The value that the current async flow sees. `ownCode`: the module itself is reading, so assignments do not count.
 * With `below`, that patch and all later ones are left out, which gives what a spy calls through to.
 */
export function patchedValue(
  binding: Binding,
  ownCode: boolean,
  real: () => unknown,
  below?: Patch,
  receiver?: unknown,
): unknown {
  const stack = stackOf(binding);
  const patches = stack?.patches ?? [];
  const seen = below ? patches.slice(0, Math.max(patches.indexOf(below), 0)) : patches;
  const top = topmost(seen, (patch) => affectsReads(patch) && !(ownCode && patch.assigned));
  if (!top) return real();
  // The assignment was written to the object as a plain value. Read it from there, so that a later write wins.
  if (top.assigned && stack!.last && !stack!.last.get && !below) return (binding.holder as Bag)[binding.key];
  return top.get ? top.get.call(receiver ?? binding.holder) : top.value;
}

/** Passes a write to the next setter spy under `below`, or if there is none, to the real property. */
export function writeBelow(binding: Binding, receiver: unknown, value: unknown, below?: Patch): void {
  const stack = stackOf(binding);
  if (!stack?.written) return;
  const patches = below ? stack.patches.slice(0, stack.patches.indexOf(below)) : stack.patches;
  const setter = topmost(patches, (patch) => !affectsReads(patch))?.set ?? stack.written.real.set;
  if (setter) setter.call(receiver, value);
  // The holder is a prototype, and an instance is assigning. As usual, the instance gets a property of its own.
  else if (Object.prototype.isPrototypeOf.call(binding.holder, receiver as object))
    define(receiver as object, binding.key, value);
  else stack.written.writeReal(value);
}

/**
 * A module that was compiled to CommonJS updates an `export let` by assigning to its exports, which overwrites our
 * patch. If that has happened, take the new value as the real one.
 */
export function noteOwnWrite(stack: Stack): void {
  const { holder, key, written, last } = stack;
  const now = Object.getOwnPropertyDescriptor(holder, key);
  if (!last || !now || now.get || Object.is(now.value, last.value) || !isFlaggedEsModule(holder)) return;
  written!.writeReal(now.value);
  stack.last = now;
}

/** Whether a read of the holder itself runs a getter spy, which must not run again for the same read. */
export const showsGetter = (binding: Binding): boolean =>
  stackOf(binding)?.written !== undefined && topPatch(binding)?.get !== undefined;

export function topPatch(binding: Binding): Patch | undefined {
  return topmost(stackOf(binding)?.patches ?? [], affectsReads);
}

/**
 * What a module compiled to CommonJS assigns its `export let` variables to. Through this object, `count++` reads and
 * changes the real value, and leaves our patch on the exports.
 */
export function beneathPatches(holder: object): object {
  if (patchedKeys(holder).length === 0) return holder;
  return new Proxy(holder as Bag, {
    get: (target, key) =>
      showsOurPatch({ holder, key }) ? realValue({ holder, key }, () => undefined) : target[key],
    set(target, key, value) {
      if (!showsOurPatch({ holder, key })) return Reflect.set(target, key, value);
      writeBelow({ holder, key }, holder, value);
      return true;
    },
  });
}
