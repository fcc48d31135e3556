// The patches that the runner's own "restore all mocks" undoes.
import { host } from '../host/current';
import type { Binding } from '../modules/shape';
import { isScoped } from './scope';
import { addPatch, type Patch } from './stacks';

export type PatchFields = Pick<Patch, 'value' | 'get' | 'set'>;

const restorable = new Set<Patch>();
let isListening = false;

function restoreWithRunner(): void {
  isListening = false;
  for (const each of [...restorable].reverse()) each.restore();
}

/** A patch in a scope is left to that scope, since the runner restores for all flows at once. */
export function addRestorablePatch(binding: Binding, fields: PatchFields, isModule: boolean): Patch {
  const patch = addPatch(binding, { ...fields, onRemove: (removed) => restorable.delete(removed) }, isModule);
  if (isScoped(patch.scope)) return patch;
  restorable.add(patch);
  if (!isListening) host().runner.onRestoreAll(restoreWithRunner);
  isListening = true;
  return patch;
}
