// The patches that deep spies put on a module's real objects. Each is a part of its mock, and is undone with it.
import { hasCode, remember } from '@liveseam/protocol';
import type { Binding } from '../modules/shape';
import { addPatch, type PatchFields } from '../patches/add-patch';
import { behindSpy } from '../patches/spied-function';
import type { Bag } from '../support/values';
import type { Mock } from './mock';
import { mockFor } from './registry';

/** For each mock: the members that its deep spies have replaced, with their real values. */
const replaced = new WeakMap<Mock, { binding: Binding; value: unknown; isModule: boolean }[]>();

function addPart(mock: Mock, binding: Binding, fields: PatchFields, isModule: boolean): void {
  try {
    addPatch(binding, { ...fields, partOf: mock }, isModule);
  } catch (error) {
    // Skip a member that cannot be patched, so that the module's other spies still apply. The member stays a plain
    // function, so an assertion on its calls fails and does not mislead.
    if (!hasCode(error, 'CANNOT_PATCH')) throw error;
  }
}

export function patchRealObject(mock: Mock, binding: Binding, fields: PatchFields, isModule: boolean): void {
  const value = fields.get ? undefined : behindSpy((binding.holder as Bag)[binding.key]);
  if (value) remember(replaced, mock, () => []).push({ binding, value, isModule });
  addPart(mock, binding, fields, isModule);
}

/**
 * Call this before a mock or an `unmock` is registered. If it covers a mock with deep spies, this patches the real
 * values back over those spies, for as long as the new entry lasts.
 */
export function hideDeepSpiesBeneath(entry: Mock): void {
  const hidden = mockFor(entry.ids[0], entry.context);
  for (const { binding, value, isModule } of (hidden && replaced.get(hidden)) ?? [])
    addPart(entry, binding, { value }, isModule);
}
