// What other libraries, and plain assignments, write to a namespace.
import { remember } from '@liveseam/protocol';
import type { Binding } from '../modules/shape';
import { addPatch, dropAssignment } from './add-patch';
import { type Patch, topPatch } from './stacks';

/** The patch of ours that another library took for the real value. It may be gone when that puts it back. */
const coveredBy = new WeakMap<object, Map<PropertyKey, Patch | undefined>>();

/** Other libraries restore a spy by assigning the old value, which must make the binding live again. */
export function assign(
  binding: Binding,
  fields: Pick<Patch, 'value' | 'get'> | undefined,
  current: () => unknown,
): void {
  dropAssignment(binding);
  const covered = remember(coveredBy, binding.holder, () => new Map<PropertyKey, Patch | undefined>());
  const old = covered.get(binding.key);
  covered.delete(binding.key);
  const putsBackOurs = typeof old?.value === 'function' && old.value === fields?.value;
  if (!fields || putsBackOurs || (!fields.get && Object.is(current(), fields.value))) return;
  covered.set(binding.key, topPatch(binding) ?? old);
  addPatch(binding, { ...fields, assigned: true }, true);
}
