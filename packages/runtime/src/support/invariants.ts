// The engine checks a proxy's answers against its target.

/** A proxy may report a property as fixed only if it is so on the target. Gives the descriptor back. */
export function agreeWithTarget(
  target: object,
  key: PropertyKey,
  descriptor: PropertyDescriptor | undefined,
): PropertyDescriptor | undefined {
  if (descriptor?.configurable === false) Reflect.defineProperty(target, key, descriptor);
  return descriptor;
}
