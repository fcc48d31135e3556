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
  /** Made by assigning to a namespace, which the module's own code does not see. */
  assigned?: boolean;
  /** For a spy: whether all that it does is to record calls and pass them on. */
  passesOn?(): boolean;
  /** Told each time that it may have come into view, or has gone. */
  onChange?(patch: Patch, isApplied: boolean): void;
  restore(): void;
}

export interface Stack extends Binding {
  patches: Patch[];
  /** Set while the holder itself is changed. */
  written?: Property;
  /** What was last written to it. */
  last?: PropertyDescriptor;
  /** If someone else has written over the patches, that value stays when they are restored. */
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
  const patches = stack?.patches ?? [];
  const seen = below ? patches.slice(0, Math.max(patches.indexOf(below), 0)) : patches;
  const top = topmost(seen, (patch) => affectsReads(patch) && !(ownCode && patch.assigned));
  if (!top) return real();
  // An assignment to a CommonJS object behaves as it would without us: a later write to the object wins.
  if (top.assigned && stack!.last && !stack!.last.get && !below) return (binding.holder as Bag)[binding.key];
  return top.get ? top.get.call(receiver ?? binding.holder) : top.value;
}

/** Passes a write on to the real property, past the setter spies from `below` up. */
export function writeBelow(binding: Binding, receiver: unknown, value: unknown, below?: Patch): void {
  const stack = stackOf(binding);
  if (!stack?.written) return;
  const patches = below ? stack.patches.slice(0, stack.patches.indexOf(below)) : stack.patches;
  const setter = topmost(patches, (patch) => !affectsReads(patch))?.set ?? stack.written.real.set;
  if (setter) setter.call(receiver, value);
  // An instance that assigns to a member of its prototype gets a member of its own.
  else if (Object.prototype.isPrototypeOf.call(binding.holder, receiver as object))
    define(receiver as object, binding.key, value);
  else stack.written.writeReal(value);
}

/** A module compiled to CommonJS updates `export let` by writing to its exports, over our patch. */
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

/** The exports as the module's own assignments must find them: these change the real value, and leave the patch. */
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
