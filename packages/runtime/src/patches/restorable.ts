// The patches that the runner's own "restore all mocks" undoes.
import { host } from '../host/current';
import { currentScope } from '../lifetimes/flow';
import { isHiddenFromAll, isSeenFrom } from '../lifetimes/scope';
import type { Binding } from '../modules/shape';
import { addPatch } from './add-patch';
import type { Patch } from './stacks';

export type PatchFields = Pick<Patch, 'value' | 'get' | 'set'>;

const restorable = new Set<Patch>();
let isListening = false;

function restoreWithRunner(): void {
  const scope = currentScope();
  // Other tests that are running now keep theirs.
  for (const each of [...restorable].reverse()) if (isSeenFrom(scope, each.scope)) each.restore();
  // Only now, or the runner would find us again in the same round.
  isListening = false;
  if (restorable.size > 0) void Promise.resolve().then(listen);
}

function listen(): void {
  if (!isListening) host().runner.onRestoreAll(restoreWithRunner);
  isListening = true;
}

function follow(patch: Patch, isApplied: boolean): void {
  if (!isApplied || isHiddenFromAll(patch)) return void restorable.delete(patch);
  restorable.add(patch);
  listen();
}

/** A patch in a `scope()` is left to that scope, since the runner restores for all flows at once. */
export function addRestorablePatch(binding: Binding, fields: PatchFields, isModule: boolean): Patch {
  const onChange: Patch['onChange'] = (patch, isApplied) =>
    patch.scope.kind === 'scope()' ? undefined : follow(patch, isApplied);
  return addPatch(binding, { ...fields, onChange }, isModule);
}
