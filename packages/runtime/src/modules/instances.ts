// Which modules a context has a copy of, and the instances that have loaded in it.
import { remember } from '@liveseam/protocol';
import type { Context } from '../host/context';

interface Instances {
  copies: Set<string>;
  loaded: Map<string, unknown>;
}

const byContext = new WeakMap<Context, Instances>();

const createInstances = (): Instances => ({ copies: new Set(), loaded: new Map() });
const instancesOf = (context: Context): Instances => remember(byContext, context, createInstances);

/** In the order in which they were added. */
export const copiesOf = (context: Context): ReadonlySet<string> => instancesOf(context).copies;

export const addCopy = (context: Context, id: string): void => void instancesOf(context).copies.add(id);

/** The context whose instance of a module this one uses. */
export function ownerOf(context: Context, id: string): Context {
  return context.parent && !copiesOf(context).has(id) ? ownerOf(context.parent, id) : context;
}

const loadedFor = (context: Context, id: string): Map<string, unknown> =>
  instancesOf(ownerOf(context, id)).loaded;

/** The exports of the instance that the context uses, if it has loaded. */
export const loadedIn = (context: Context, id: string): unknown => loadedFor(context, id).get(id);

export const isLoadedIn = (context: Context, id: string): boolean => loadedFor(context, id).has(id);

/** `owner` is the context that the instance belongs to. */
export function noteLoaded(owner: Context, id: string, exports: unknown): void {
  instancesOf(owner).loaded.set(id, exports);
}

export const forgetLoaded = (owner: Context, id: string): void => void instancesOf(owner).loaded.delete(id);
