// What namespaces and views have in common. Each is a proxy over an empty target, which cannot contradict its answers.
import type { AnyFunction, Bag } from '../support/values';

export function dummyTarget(callable: unknown): object {
  // Bound, so that it has no fixed `prototype` of its own for the proxy to contradict.
  const target: Bag =
    typeof callable === 'function' ? (function () {}.bind(null) as unknown as Bag) : Object.create(null);
  // Node prints a proxy's target, past the traps.
  target[Symbol.for('nodejs.util.inspect.custom')] = function (this: object) {
    return { ...this };
  };
  return target;
}

/** Lets a proxy be called and constructed in the function's place. */
export const forwardCalls = (
  callable: unknown,
  isOurProxy: (value: object) => boolean,
): ProxyHandler<object> => ({
  apply: (_, receiver, args) => Reflect.apply(callable as AnyFunction, receiver, args),
  construct: (_, args, target) =>
    Reflect.construct(callable as AnyFunction, args, isOurProxy(target) ? (callable as AnyFunction) : target),
});
