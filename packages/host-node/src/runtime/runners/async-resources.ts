// node:test and tap export none of their classes. But each of their tests is, or has, an async resource, and
// `async_hooks` hands us each resource as it is made.
import type { AsyncResource } from 'node:async_hooks';
import { type AnyFunction, coordinator, type Lifetime } from '@liveseam/runtime';

// Taken now, before a test can spy on it.
const { createHook } = process.getBuiltinModule('node:async_hooks');

/** `onMade` gets a resource while its constructor is still running. */
export function watchResources(
  isWanted: (type: string) => boolean,
  onMade: (resource: object) => void,
): void {
  createHook({ init: (_id, type, _trigger, resource) => void (isWanted(type) && onMade(resource)) }).enable();
}

/** The lifetime that a resource's code belongs to, and what must happen around that code. */
export type Placing = [
  lifetime: Lifetime | undefined,
  around?: (lifetime: Lifetime, run: () => unknown) => unknown,
];

/**
 * A resource runs code in the async context in which it was made. This makes it run in the lifetime that `place` names.
 * The functions are bound and not wrapped, to keep our frames out of the user's stack traces.
 */
export function runScopesAs<Resource>(target: object, place: (resource: Resource) => Placing): void {
  const { runInAsyncScope } = target as AsyncResource;
  function inLifetime(this: Resource, work: AnyFunction, receiver: unknown, ...args: unknown[]): unknown {
    const [lifetime, around] = place(this);
    if (!lifetime) return runInAsyncScope.call(this, work, receiver, ...args);
    if (lifetime.refusal) throw lifetime.refusal;
    const inFlow = coordinator.flowFor(lifetime) as AnyFunction;
    const run = runInAsyncScope.bind(this, inFlow, null, work.bind(receiver, ...args));
    return around ? around(lifetime, run) : run();
  }
  Object.defineProperty(target, 'runInAsyncScope', { value: inLifetime, writable: true, configurable: true });
}
