// The patches that deep spies put on a module's real objects. They are parts of their mock: they apply while it does.
import { hasCode, remember } from '@liveseam/protocol';
import type { Binding } from '../modules/shape';
import { addPatch, type PatchFields } from '../patches/add-patch';
import { behindSpy } from '../patches/spied-function';
import type { Bag } from '../support/values';
import type { Mock } from './mock';
import { mockFor } from './registry';

/** By mock: each member that it has replaced, with the value that was there. */
const replaced = new WeakMap<Mock, { binding: Binding; value: unknown; isModule: boolean }[]>();

function addPart(mock: Mock, binding: Binding, fields: PatchFields, isModule: boolean): void {
  try {
    addPatch(binding, { ...fields, partOf: mock }, isModule);
  } catch (error) {
    // One fixed member must not cost the module all its spies. It is no mock function, so a test cannot take it for one.
    if (!hasCode(error, 'CANNOT_PATCH')) throw error;
  }
}

export function patchRealObject(mock: Mock, binding: Binding, fields: PatchFields, isModule: boolean): void {
  const value = fields.get ? undefined : behindSpy((binding.holder as Bag)[binding.key]);
  if (value) remember(replaced, mock, () => []).push({ binding, value, isModule });
  addPart(mock, binding, fields, isModule);
}

/** Call this before a mock or an `unmock` is registered. The deep spies of the mock that it hides are hidden too. */
export function hideDeepSpiesBeneath(entry: Mock): void {
  const hidden = mockFor(entry.ids[0], entry.context);
  for (const { binding, value, isModule } of (hidden && replaced.get(hidden)) ?? [])
    addPart(entry, binding, { value }, isModule);
}
