// What compiled code gets from a `require`.
import { wasApiUsed } from '../modules/changes';
import type { Link } from '../modules/records';
import { isNamespace } from '../modules/shape';
import { realValue } from '../patches/stacks';
import { forwardingProxy } from '../support/proxies';
import { isObject } from '../support/values';
import { createLookup } from './namespace';

export const requiredValue = (link: Link): unknown => createLookup(link, null).read(link.exports);

/** The exports without patches, to destructure: lookups add the patches, and must be able to drop them. */
export function snapshotOf({ exports }: Link): unknown {
  if (!wasApiUsed() || !isObject(exports) || isNamespace(exports)) return exports;
  return forwardingProxy(exports, {
    get: (_, key) => realValue({ holder: exports, key }, () => exports[key]),
  });
}
