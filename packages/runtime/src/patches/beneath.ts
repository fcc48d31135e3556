// A module compiled to CommonJS keeps an `export let` on its exports object, where our patches are written too.
import type { Bag } from '../support/values';
import { patchedKeys, realValue, showsOurPatch, writeBelow } from './stacks';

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
