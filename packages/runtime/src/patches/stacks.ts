// The stack of patches on each binding. Where it is safe, the top one is also written to the object that
// holds the binding, so that code which reads the object directly sees it too.
import { quote, remember, remove } from '@liveseam/protocol';
import { host } from '../host/current';
import { noteChangeByApi, noteChangeByPatch, wakeLookups } from '../modules/changes';
import { type Binding, isBuiltinExports, isNamespace, WHOLE } from '../modules/shape';
import { failure } from '../support/errors';
import { type AnyFunction, type Bag, findDescriptor, isFlaggedEsModule } from '../support/values';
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
  written?: { own: boolean; real: PropertyDescriptor; last?: PropertyDescriptor };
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
  if (!stack?.written) return unpatched();
  noteOwnWrite(stack);
  const { real, own } = stack.written;
  if (!own) return Reflect.get(Object.getPrototypeOf(binding.holder) ?? {}, binding.key, receiver);
  return real.get ? real.get.call(receiver) : real.value;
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
  const hidden = below && stack ? stack.patches.slice(Math.max(stack.patches.indexOf(below), 0)) : [];
  const isSeen = (patch: Patch): boolean =>
    affectsReads(patch) && !(ownCode && patch.assigned) && !hidden.includes(patch);
  const top = stack && topmost(stack.patches, isSeen);
  if (!top) return real();
  // An assignment to a CommonJS object behaves as it would without us: a later write to the object wins.
  if (top.assigned && stack.written && !below && !stack.written.last?.get)
    return (binding.holder as Bag)[binding.key];
  return top.get ? top.get.call(receiver ?? binding.holder) : top.value;
}

/** Passes a write on to the real property, past the setter spies from `below` up. */
export function writeBelow(binding: Binding, receiver: unknown, value: unknown, below?: Patch): void {
  const stack = stackOf(binding);
  if (!stack?.written) return;
  const patches = below ? stack.patches.slice(0, stack.patches.indexOf(below)) : stack.patches;
  const setter = topmost(patches, (patch) => !affectsReads(patch))?.set ?? stack.written.real.set;
  if (setter) setter.call(receiver, value);
  else if (!stack.written.real.get)
    Object.assign(stack.written, { own: true, real: { ...stack.written.real, value } });
}

/** A module compiled to CommonJS updates `export let` by writing to its exports, over our patch. */
function noteOwnWrite({ holder, key, written }: Stack): void {
  const now = Object.getOwnPropertyDescriptor(holder, key);
  if (
    !written?.last ||
    !now ||
    now.get ||
    Object.is(now.value, written.last.value) ||
    !isFlaggedEsModule(holder)
  )
    return;
  written.real = written.last = now;
}

/** Jest's `process.env` on Windows is a proxy that ignores case, and its reads miss what was not assigned. */
function put({ holder, key }: Binding, descriptor: PropertyDescriptor): void {
  if (host().system.isEnvironment(holder) && 'value' in descriptor) (holder as Bag)[key] = descriptor.value;
  else Object.defineProperty(holder, key, descriptor);
}

function write(stack: Stack): void {
  const { holder, key, patches, written } = stack;
  if (!written) return;
  noteOwnWrite(stack);
  const { enumerable, configurable } = written.real;
  if (patches.length === 0) {
    if (written.own) put(stack, written.real);
    else delete (holder as Bag)[key];
    return;
  }
  // An inherited method does not become a listed key; a new property does.
  const flags = written.own
    ? { enumerable, configurable }
    : { enumerable: configurable === undefined, configurable: true };
  const varies = patches.some((patch) => isScoped(patch.scope) || patch.get || patch.set);
  const next: PropertyDescriptor = varies
    ? {
        ...flags,
        get() {
          return patchedValue(stack, false, () => realValue(stack, () => undefined, this), undefined, this);
        },
        set(value: unknown) {
          writeBelow(stack, this, value);
        },
      }
    : { ...flags, value: patches.at(-1)!.value, writable: true };
  put(stack, next);
  // It would hold the text "undefined".
  if (!varies && next.value === undefined && host().system.isEnvironment(holder)) delete (holder as Bag)[key];
  written.last = Object.getOwnPropertyDescriptor(holder, key);
}

function canWrite({ holder, key }: Binding, patch: Partial<Patch>): boolean {
  if (key === WHOLE || isBuiltinExports(holder) || isNamespace(holder)) return false;
  // Without the plugin, only an ES module compiled to CommonJS shares its exports with `import *`.
  if (patch.assigned && !isFlaggedEsModule(holder)) return false;
  const own = Object.getOwnPropertyDescriptor(holder, key);
  return own
    ? own.configurable! || (own.writable === true && !isScoped(currentScope()))
    : Object.isExtensible(holder);
}

/** `isModule`: lookups reach the binding, so the patch is of use even if its holder cannot be changed. */
export function addPatch(
  binding: Binding,
  fields: Omit<Patch, 'scope' | 'restore'>,
  isModule: boolean,
): Patch {
  const { holder, key } = binding;
  const stack = stackOf(binding) ?? { holder, key, patches: [] };
  const writes = stack.written !== undefined || canWrite(binding, fields);
  const refusal = (why: string, cause?: unknown): Error =>
    failure('CANNOT_PATCH', `Cannot patch ${quote(key)}: ${why}`, undefined, cause);
  if (!writes && !isModule)
    throw refusal(
      'the object is frozen, or the property is not configurable. Mock the module that exports the object.',
    );

  const keys = remember(stacks, holder, () => new Map<PropertyKey, Stack>());
  const scope = currentScope();
  const patch: Patch = {
    ...fields,
    scope,
    restore: onRestore(scope, () => {
      remove(stack.patches, patch);
      patch.onRemove?.(patch);
      if (stack.patches.length === 0 && keys.delete(key) && keys.size === 0) stacks.delete(holder);
      wakeLookups();
      write(stack);
    }),
  };
  if (writes && !stack.written) {
    stack.written = { own: Object.hasOwn(holder, key), real: findDescriptor(holder, key) ?? {} };
  }
  keys.set(key, stack);
  stack.patches.push(patch);
  (fields.assigned ? noteChangeByPatch : noteChangeByApi)();
  try {
    write(stack);
  } catch (cause) {
    patch.restore();
    throw refusal(
      'the object takes no accessors, which a scope() and an accessor spy need. Use replace() outside a scope.',
      cause,
    );
  }
  return patch;
}

/** The patch of ours that another library took for the real value. It may be gone when that puts it back. */
const coveredBy = new WeakMap<object, Map<PropertyKey, Patch | undefined>>();

/** Other libraries restore a spy by assigning the old value, which must make the binding live again. */
export function assign(
  binding: Binding,
  fields: Pick<Patch, 'value' | 'get'> | undefined,
  current: () => unknown,
): void {
  const scope = currentScope();
  const stack = stackOf(binding);
  const earlier = stack?.patches.find((patch) => patch.assigned && patch.scope === scope);
  // What others wrote to the object meanwhile is theirs to restore, and not the module's own write.
  if (earlier && stack!.written) stack!.written.last = undefined;
  earlier?.restore();
  const covered = remember(coveredBy, binding.holder, () => new Map<PropertyKey, Patch | undefined>());
  const old = covered.get(binding.key);
  covered.delete(binding.key);
  const putsBackOurs = typeof old?.value === 'function' && old.value === fields?.value;
  if (!fields || putsBackOurs || (!fields.get && Object.is(current(), fields.value))) return;
  covered.set(binding.key, (stack && topmost(stack.patches, affectsReads)) ?? old);
  addPatch(binding, { ...fields, assigned: true }, true);
}
