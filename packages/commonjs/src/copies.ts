// Copies of CommonJS modules. Node's cache holds one instance of each file, so a context's own instances are kept here.
import type NodeModule from 'node:module';
import { pathOf } from '@liveseam/node-system';
import { type Format, remember } from '@liveseam/protocol';
import { type Context, host, instancesOf, sharedContext } from '@liveseam/runtime';
import { loadUncached } from './internals';

const contexts = new WeakMap<object, Context>();
/** Keyed by the context's set of copies, and not by the context, which test files that run in turn reuse. */
const copies = new WeakMap<object, Map<string, NodeModule>>();

/** The context whose mocks a CommonJS module sees. */
export const contextOfModule = (module: object): Context => contexts.get(module) ?? sharedContext();

export const placeModule = (module: object, context: Context): void => void contexts.set(module, context);

/** The format in which the file will run, as far as the host can tell without running it. */
export function formatOf(id: string): Format | undefined {
  const { inspector } = host();
  return (inspector.outlineOf(id, true) ?? inspector.exportsOf(id))?.format;
}

export function requireCopy(owner: Context, id: string): unknown {
  const own = remember(copies, instancesOf(owner).copies, () => new Map<string, NodeModule>());
  const known = own.get(id);
  if (known) return known.exports;
  try {
    return loadUncached(pathOf(id), (copy) => {
      // Without a parent, a module that checks `!module.parent` would take itself for the main script.
      copy.parent = module;
      own.set(id, copy);
      placeModule(copy, owner);
    }).exports;
  } catch (error) {
    own.delete(id);
    throw error;
  }
}

/** The error with which Node refuses to require an ES module. The API and test runners both act on its code. */
export const cannotRequire = (problem: string): Error =>
  Object.assign(new Error(problem), { code: 'ERR_REQUIRE_ESM' });

export const cannotRequireCopy = (id: string): Error =>
  cannotRequire(
    `${id} is an ES module that leads to a mock, and a copy of it cannot be required here. Load it with import().`,
  );
