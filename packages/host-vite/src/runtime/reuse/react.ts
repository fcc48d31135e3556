// React closes the scope of an `act(async …)` only when that is awaited, and renders nothing while one is open. A test
// that forgets the `await` harms only its own file under isolation, so many suites have one. Here it would fail every
// later file in the worker, with nothing to point to the cause. This is the one package that is known by name.
import { isObject } from '@liveseam/protocol';
import type { AnyFunction, Bag } from '@liveseam/runtime';
import { tap } from './leftovers';

/** The private fields in which React 19 and React 18 keep the work of an open scope. */
interface React {
  __CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE?: { actQueue: unknown };
  __SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED?: { ReactCurrentActQueue?: { current: unknown } };
}

const reacts = new Set<React>();
const notAwaited = new Set<PromiseLike<unknown>>();

function noteAct(act: (args: unknown[]) => unknown, [callback]: unknown[]): unknown {
  let returned: unknown;
  const scope = act([() => (returned = (callback as AnyFunction)())]) as PromiseLike<unknown>;
  if (!isObject(returned) || typeof returned.then !== 'function') return scope;
  notAwaited.add(scope);
  tap(scope, 'then', (then, args) => (notAwaited.delete(scope), then(args)));
  return scope;
}

/** Call it for each module that a package requires, before that package can take `act` from it. */
export function followIfReact(id: string, exports: unknown): void {
  if (!id.endsWith('/react/cjs/react.development.js') || reacts.has(exports as React)) return;
  reacts.add(exports as React);
  for (const key of ['act', 'unstable_act']) if ((exports as Bag)[key]) tap(exports as Bag, key, noteAct);
}

/** The innermost scope is closed first. An error in one is dropped, as it is under isolation. */
export async function awaitActs(): Promise<void> {
  const scopes = [...notAwaited].reverse();
  notAwaited.clear();
  for (const scope of scopes) await new Promise((resolve) => scope.then(resolve, resolve));
}

/** True if an `act` never finishes. */
export const isActOpen = (): boolean =>
  [...reacts].some(
    (react) =>
      react.__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE?.actQueue ??
      react.__SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED?.ReactCurrentActQueue?.current,
  );
