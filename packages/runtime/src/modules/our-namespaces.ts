// Recognises the namespaces that lookups hand out, our proxies and the host's own, when one comes back to us as a value: as a factory's
// result, or as the object to spy on.
import type { Link } from './records';

const ours = new WeakMap<object, { link: Link; currentExports(): unknown }>();

export function noteOurNamespace(namespace: object, link: Link, currentExports: () => unknown): void {
  ours.set(namespace, { link, currentExports });
}

export const isOurNamespace = (value: unknown): boolean => ours.has(value as object);

export const linkBehind = (namespace: object): Link | undefined => ours.get(namespace)?.link;

/** What it shows now: a mock's exports, or the real module's. */
export const currentExportsOf = (namespace: unknown): unknown =>
  ours.get(namespace as object)?.currentExports();
