// Jest isolates its whole registry at once, so at most one fresh copy is loading at a time.
import { type Context, type Loaded, rootContext } from '@liveseam/runtime';

export interface Isolation {
  context: Context;
  /** What `require` gives for the shared modules. */
  shared: Map<string, unknown>;
  /** Set for an import, during which other code can run. */
  ended?: Promise<unknown>;
}

let current: Isolation | undefined;

export const currentIsolation = (): Readonly<Isolation> | undefined => current;

/** The context whose modules Jest is loading now. */
export const loadingContext = (): Context => current?.context ?? rootContext;

/** Gives the function that leaves it. */
export function enterIsolation(isolation: Isolation): () => void {
  current = isolation;
  return () => void (current = undefined);
}

export const afterIsolation = (load: () => Promise<Loaded>): Promise<Loaded> =>
  current?.ended ? Promise.allSettled([current.ended]).then(() => afterIsolation(load)) : load();
