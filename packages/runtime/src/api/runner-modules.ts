// For a host whose runner has module mocks and spies of its own, which must work beside ours.
import { type Context, rootContext } from '../host/context';
import { host } from '../host/current';
import type { Loaded, Origin } from '../host/roles';
import { variesByFlow } from '../lifetimes/scope';
import { behindView } from '../lookups/views';
import { automock } from '../mocks/automock';
import type { Mock } from '../mocks/mock';
import { moduleForms } from '../mocks/mock-exports';
import { noteImported } from '../mocks/real';
import { isBypassed, mockFor, mocksInPlace } from '../mocks/registry';
import { noteFollowed } from '../modules/shape';

/** Imports a real ES module, and gives its exports as a `require` of compiled CommonJS would have them. */
export async function importForRequire(id: string, from: Origin): Promise<Loaded & { automock(): unknown }> {
  const loaded = noteImported(id, rootContext, from, await host().loader.importIn(rootContext, id, true));
  const exports = moduleForms(loaded.exports).required;
  return { exports, automock: () => automock(exports) };
}

/** The runner has put a spy of its own on this object. If it is a CommonJS module's exports, importers now see that. */
export const followExports = (object: unknown): void => noteFollowed(behindView(object) as object);

/** The mock that applies now, or else one that applies in some other `scope()` or concurrent test. */
export function mockInAnyScope(id: string, context: Context): Mock | undefined {
  const isScoped = (mock: Mock): boolean => variesByFlow(mock) && mock.recipe.kind !== 'real';
  const current = mockFor(id, context, context.fresh?.target);
  return current ?? (isBypassed(id) ? undefined : mocksInPlace(id).findLast(isScoped));
}
