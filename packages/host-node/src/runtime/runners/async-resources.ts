// node:test and tap export none of their classes. But each of their tests is, or has, an async resource, and
// `async_hooks` hands us each resource as it is made.
import type { AsyncResource } from 'node:async_hooks';
import { type AnyFunction, coordinator, type Part } from '@liveseam/runtime';

// Taken now, before a test can spy on it.
const { createHook } = process.getBuiltinModule('node:async_hooks');

/** `onMade` gets a resource while its constructor is still running. */
export function watchResources(
  isWanted: (type: string) => boolean,
  onMade: (resource: object) => void,
): void {
  createHook({ init: (_id, type, _trigger, resource) => void (isWanted(type) && onMade(resource)) }).enable();
}

/** A resource runs code in the async context in which it was made. This makes it run as the part that `around` names. */
export function runScopesAs<Resource>(
  target: object,
  around: (resource: Resource, run: (part: Part | undefined) => unknown) => unknown,
): void {
  const { runInAsyncScope } = target as AsyncResource;
  function inPart(this: Resource, work: AnyFunction, receiver: unknown, ...args: unknown[]): unknown {
    return around(this, (part) =>
      part
        ? runInAsyncScope.call(
            this,
            coordinator.runnerFor(part),
            undefined,
            Reflect.apply,
            work,
            receiver,
            args,
          )
        : runInAsyncScope.call(this, work, receiver, ...args),
    );
  }
  Object.defineProperty(target, 'runInAsyncScope', { value: inPart, writable: true, configurable: true });
}
