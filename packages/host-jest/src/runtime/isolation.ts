// The call of `jest.isolateModules` that is under way. It affects every load in the sandbox, so there is at most one.
import { type Context, type Loaded, rootContext } from '@liveseam/runtime';

export interface Isolation {
  context: Context;
  /** What `require` gives for the shared modules. */
  shared: Map<string, unknown>;
  /** Set for an async isolation, during which other code can run. It settles when the isolation has ended. */
  ended?: Promise<unknown>;
}

let current: Isolation | undefined;

export const currentIsolation = (): Readonly<Isolation> | undefined => current;

/** The context whose modules Jest is loading now. */
export const loadingContext = (): Context => current?.context ?? rootContext;

/** Returns the function that leaves the isolation. */
export function enterIsolation(isolation: Isolation): () => void {
  current = isolation;
  return () => void (current = undefined);
}

/** Delays a load of a shared module until no isolation is under way, or it would load a copy. */
export const afterIsolation = (load: () => Promise<Loaded>): Promise<Loaded> =>
  current?.ended ? Promise.allSettled([current.ended]).then(() => afterIsolation(load)) : load();
