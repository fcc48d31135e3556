// Recognises a namespace that a lookup has handed out, whether a proxy or the host's own object. It may come back to us
// as a factory's result, or as the object to spy on.
import type { Link } from './records';

const ours = new WeakMap<object, { link: Link; currentExports(): unknown }>();

export function noteOurNamespace(namespace: object, link: Link, currentExports: () => unknown): void {
  ours.set(namespace, { link, currentExports });
}

export const isOurNamespace = (value: unknown): boolean => ours.has(value as object);

export const linkBehind = (namespace: object): Link | undefined => ours.get(namespace)?.link;

/** The exports that a namespace shows now: a mock's, or the real module's. */
export const currentExportsOf = (namespace: unknown): unknown =>
  ours.get(namespace as object)?.currentExports();
