// Decides where each import leads. Vite compiles a module once for all test files, with its imports
// resolved, so a module that leads to a mock is loaded as an instance with imports of its own. Only static imports
// need routes: every other load passes through the runtime when its time comes.
import { packageOf, remember } from '@liveseam/protocol';
import {
  type Context,
  forgetLoaded,
  forgetMocksOf,
  isLoadedIn,
  loadedIn,
  type Mock,
  mockFor,
  noteLoaded,
  ownerOf,
  planCopies,
  rootContext,
  standInNames,
} from '@liveseam/runtime';
import type { Destination, Order } from '../messages';
import { forgetVitestsMocks, isMockedByVitest, knownOutline } from './facts';
import { idAt, importsOf } from './imports';
import { uniqueName } from './server-line';
import { modulesToRunAgain } from './shared-realm';

interface StandIn {
  mock: Mock;
  id: string;
}

/** What belongs to one test file, with its set-up files. */
const createRun = () => ({
  /** For each module that has been planned or has run outside a fresh copy: whether it is routed. */
  isRouted: new Map<string, boolean>(),
  instances: new Map<Context, string>(),
  contexts: new Map<string, Context>(),
  standIns: new Map<string, StandIn>(),
  keys: new Map<Mock, Map<string, string>>(),
});

let run = createRun();

/**
 * The shared instances that earlier test files loaded. One counts as loaded only once it is known to lead to none of
 * this file's mocks, or a factory would get a real module that never saw them.
 */
const fromEarlierFiles = new Map<string, unknown>();

export function startNextTestFile(): void {
  for (const [id, isRouted] of run.isRouted) {
    if (!isRouted && isLoadedIn(rootContext, id)) fromEarlierFiles.set(id, loadedIn(rootContext, id));
    forgetLoaded(rootContext, id);
  }
  forgetMocksOf(rootContext);
  forgetVitestsMocks();
  run = createRun();
}

/** The module has started under its own id, so its imports can no longer be routed. */
export function noteRunsUnrouted(id: string): void {
  if (!run.isRouted.has(id)) run.isRouted.set(id, false);
}

export const contextOfInstance = (instance: string): Context | undefined => run.contexts.get(instance);

export const standInWithKey = (key: string): StandIn => run.standIns.get(key)!;

/** Settles, once for each module below `start`, whether it is routed. One that has run stays as it is. */
function planShared(start: string): void {
  const { isRouted } = run;
  const isOpen = (id: string): boolean => !isRouted.has(id) && !isMockedByVitest(id);
  if (!isOpen(start)) return;
  const importersOf = new Map<string, string[]>([[start, []]]);
  const mockedByHelpers = new Set<string>();
  const leading = new Set<string>();
  for (const id of importersOf.keys()) {
    // Where test files share a realm, a helper must run for each, and what it mocks must not be kept.
    for (const specifier of knownOutline(id)?.hoisted ?? []) {
      mockedByHelpers.add(idAt(specifier, id));
      leading.add(id);
    }
    for (const [, below] of importsOf(id, 'static')) {
      if (mockFor(below, rootContext, id) || isRouted.get(below)) leading.add(id);
      else if (isOpen(below)) remember(importersOf, below, () => []).push(id);
    }
  }
  for (const id of importersOf.keys())
    if (importsOf(id, 'static').some(([, below]) => mockedByHelpers.has(below))) leading.add(id);
  for (const id of modulesToRunAgain([...importersOf.keys()])) leading.add(id);
  for (const id of leading) for (const importer of importersOf.get(id)!) leading.add(importer);
  for (const id of importersOf.keys()) {
    isRouted.set(id, leading.has(id));
    if (!leading.has(id) && fromEarlierFiles.has(id)) noteLoaded(rootContext, id, fromEarlierFiles.get(id));
  }
}

function instanceOf(context: Context): string {
  const instance = remember(run.instances, context, uniqueName);
  run.contexts.set(instance, context);
  return instance;
}

/** All that the server must know to load a module for an importer. `importer` is null for the real one. */
export function planOrder(context: Context, id: string, importer: string | undefined | null): Order {
  const standIns = new Map<string, string[]>();
  const routes = new Map<string, Order['routes'][number]>();

  function standInFor(mock: Mock, id: string): Destination {
    const keys = remember(run.keys, mock, () => new Map<string, string>());
    const key = remember(keys, id, uniqueName);
    run.standIns.set(key, { mock, id });
    // Vite reads the names of a CommonJS package that it has bundled from the default export.
    const needed = packageOf(id) ? ['default'] : [];
    remember(standIns, key, () => [...new Set([...standInNames(id, mock.exports?.imported), ...needed])]);
    return { standIn: key };
  }

  function destinationOf(from: Context, id: string, importer: string | undefined | null): Destination {
    const mock = importer === null ? undefined : mockFor(id, from, importer);
    if (mock) return standInFor(mock, id);
    if (isMockedByVitest(id) && from.fresh?.target !== id) return { id };
    const owner = ownerOf(from, id);
    if (owner === rootContext) planShared(id);
    if (owner === rootContext && !run.isRouted.get(id)) return { id };
    const instance = instanceOf(owner);
    remember(routes, `${instance} ${id}`, () => ({ id, instance, imports: [] }));
    return { id, instance };
  }

  if (importer === null || !mockFor(id, context, importer)) planCopies(context, id);
  const load = destinationOf(context, id, importer);
  for (const route of routes.values()) {
    const owner = run.contexts.get(route.instance)!;
    for (const [specifier, below] of importsOf(route.id, 'static')) {
      const to = destinationOf(owner, below, route.id);
      if ('standIn' in to || to.instance) route.imports.push([specifier, to]);
    }
  }
  return { load, routes: [...routes.values()], standIns: [...standIns] };
}
