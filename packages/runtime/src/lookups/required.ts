// What compiled code gets from a `require`.
import { wasApiUsed } from '../modules/changes';
import type { Link } from '../modules/records';
import { isNamespace } from '../modules/shape';
import { realValue } from '../patches/stacks';
import { type Bag, isObject } from '../support/values';
import { createLookup } from './namespace';

export const requiredValue = (link: Link): unknown => createLookup(link, null).read(link.exports);

/** The exports without patches, to destructure: lookups add the patches, and must be able to drop them. */
export function snapshotOf({ exports }: Link): unknown {
  if (!wasApiUsed() || !isObject(exports) || isNamespace(exports)) return exports;
  return new Proxy({} as Bag, {
    get: (_, key) => realValue({ holder: exports, key }, () => exports[key]),
    ownKeys: () => Reflect.ownKeys(exports),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(exports, key);
      return descriptor && { enumerable: descriptor.enumerable, configurable: true };
    },
  });
}
