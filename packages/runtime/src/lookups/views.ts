// A patch on a built-in or on frozen exports is not written to the object, which others share or no one can change.
// Compiled code gets a view of the object instead: a proxy that shows those patches.
import { remember } from '@liveseam/protocol';
import { wasApiUsed } from '../modules/changes';
import type { Link } from '../modules/records';
import { isBuiltinExports, isNamespace, loadedBuiltins } from '../modules/shape';
import { hasPatches, hidesPatches, patchedValue, realValue } from '../patches/stacks';
import { forwardingProxy } from '../support/proxies';
import { type Bag, isObject } from '../support/values';

const views = new WeakMap<object, object>();
const viewed = new WeakMap<object, object>();

/** The object that a view shows. Any other value comes back as it is. */
export const behindView = <Value>(value: Value): Value | object => viewed.get(value as object) ?? value;

function createView(holder: Bag): object {
  const valueOf = (key: PropertyKey): unknown =>
    viewOf(patchedValue({ holder, key }, false, () => realValue({ holder, key }, () => holder[key])));
  const view = forwardingProxy(holder, {
    get: (_, key) => valueOf(key),
    getOwnPropertyDescriptor(_, key) {
      const own = Reflect.getOwnPropertyDescriptor(holder, key);
      if (!own || !hasPatches({ holder, key })) return own && { ...own, configurable: true };
      return { value: valueOf(key), enumerable: own.enumerable, writable: true, configurable: true };
    },
  });
  viewed.set(view, holder);
  return view;
}

/** The value itself, or a view of it if it has patches that were not written to it. */
export function viewOf(value: unknown): unknown {
  if (!isObject(value) || isNamespace(value)) return value;
  // One built-in can be reached through another: fs.promises.
  const reachesPatches =
    hidesPatches(value) ||
    (isBuiltinExports(value) && loadedBuiltins().some((each) => hidesPatches(each) && isChild(each, value)));
  return reachesPatches ? remember(views, value, () => createView(value)) : value;
}

const isChild = (child: unknown, parent: Bag): boolean =>
  ['promises', 'posix', 'win32', 'strict', 'types'].some((key) => key in parent && parent[key] === child);

/** The exports without patches, to destructure: lookups add the patches, and must be able to drop them. */
export function snapshotOf({ exports }: Link): unknown {
  if (!wasApiUsed() || !isObject(exports) || isNamespace(exports)) return exports;
  return forwardingProxy(exports, {
    get: (_, key) => realValue({ holder: exports, key }, () => exports[key]),
  });
}
