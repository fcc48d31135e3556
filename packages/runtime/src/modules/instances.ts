// Which instance of each module a context uses: a copy of its own, or that of the context around it.
import { remember } from '@liveseam/protocol';
import { type Context, rootContext } from '../host/context';
import { currentScope } from '../lifetimes/flow';
import { fileAround } from '../lifetimes/scope';

interface Instances {
  /** In the order in which they were planned. */
  readonly copies: Set<string>;
  /** The modules that have loaded for this context, or are about to. A later mock does not give it another instance. */
  readonly settled: Set<string>;
  /** The exports of the instances that belong to this context. */
  readonly loaded: Map<string, unknown>;
  /** The modules that the test file's helpers mock, or will once they run. */
  mockedByHelpers?: Set<string>;
}

const byContext = new WeakMap<Context, Instances>();

export const instancesOf = (context: Context): Instances =>
  remember(byContext, context, () => ({ copies: new Set(), settled: new Set(), loaded: new Map() }));

export const forgetInstances = (context: Context): void => void byContext.delete(context);

/** The context whose instance of a module this one uses. */
export function ownerOf(context: Context, id: string): Context {
  return context.parent && !instancesOf(context).copies.has(id) ? ownerOf(context.parent, id) : context;
}

export const isSettled = (context: Context | undefined, id: string): boolean =>
  context !== undefined && (instancesOf(context).settled.has(id) || isSettled(context.parent, id));

/** The context of the test file that is running, or the root. */
export const runningContext = (): Context => fileAround(currentScope()).context;

/** A compiled module starts. If it is shared and no test file is running, the set-up has loaded it for all files. */
export function noteRunning(context: Context, id: string): void {
  instancesOf(context === rootContext ? runningContext() : context).settled.add(id);
}

/** The exports of the instance that the context uses, if it has loaded. */
export const loadedIn = (context: Context, id: string): unknown =>
  instancesOf(ownerOf(context, id)).loaded.get(id);

/** `owner` is the context that the instance belongs to. */
export function noteLoaded(owner: Context, id: string, exports: unknown): void {
  instancesOf(owner).loaded.set(id, exports);
}
