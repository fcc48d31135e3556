// Views of objects whose patches are not written to them: a built-in, which the runner uses too, or frozen exports.
// Compiled code gets a proxy in place of the object, which shows those patches.
import { isObject, remember } from '@liveseam/protocol';
import { wasApiUsed } from '../modules/changes';
import type { Link } from '../modules/records';
import { isBuiltinExports, isNamespace, loadedBuiltins } from '../modules/shape';
import { hasPatches, hidesPatches, patchedValue, realValue } from '../patches/stacks';
import { forwardingProxy } from '../support/proxies';
import type { Bag } from '../support/values';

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
  // `fs` needs a view too if only `fs.promises` is patched, because code can reach the one through the other.
  const reachesPatches =
    hidesPatches(value) ||
    (isBuiltinExports(value) && loadedBuiltins().some((each) => hidesPatches(each) && isChild(each, value)));
  return reachesPatches ? remember(views, value, () => createView(value)) : value;
}

const isChild = (child: unknown, parent: Bag): boolean =>
  ['promises', 'posix', 'win32', 'strict', 'types'].some((key) => key in parent && parent[key] === child);

/**
 * The exports without their patches, for `const { a } = require(…)`. The variable must hold the real value: its lookup
 * adds a patch on each read, and needs the real value again after a restore.
 */
export function snapshotOf({ exports }: Link): unknown {
  if (!wasApiUsed() || !isObject(exports) || isNamespace(exports)) return exports;
  return forwardingProxy(exports, {
    get: (_, key) => realValue({ holder: exports, key }, () => exports[key]),
  });
}
