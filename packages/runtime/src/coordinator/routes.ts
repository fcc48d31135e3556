// Tells a host where imports lead, as plain data: to a stand-in, to a copy, or to the shared module.
import {
  type Destination,
  MARK,
  readStandInKey,
  remember,
  type Routes,
  type StandIn,
  type StandInChanges,
  standInKey,
  withoutQuery,
} from '@liveseam/protocol';
import { type Context, sharedContext } from '../host/context';
import { variesByFlow } from '../lifetimes/scope';
import type { Mock } from '../mocks/mock';
import { planCopies } from '../mocks/plan-copies';
import { whenProduced } from '../mocks/produce';
import { changedIds, idsLoadingReal, mockedAs, mockFor, mocksInPlace, mocksOwnedBy } from '../mocks/registry';
import { importStandIn, standInNames } from '../mocks/stand-in';
import { instancesOf } from '../modules/instances';
import { createFieldTable } from '../support/field-table';

export { contextForLoads } from '../mocks/plan-copies';

/** What a host has been told of one context. */
interface Told {
  /** Test files that run in turn use one context, each under a new serial. */
  serial: number;
  changes: number;
  copies: number;
  /** The ids that only some async flows see mocked. Their routes depend on who imports, so they are sent each time. */
  varying: string[];
}

const told = new WeakMap<Context, Told>();
/** Weak, since a context holds all its mocks and copies. It lasts for as long as any of its compiled code can run. */
const contexts = new Map<number | undefined, WeakRef<Context>>();
const namesOf = createFieldTable<Map<string, string[]>>();

/** The context that a route or a copy's URL names. */
export const contextWith = (serial: number | undefined): Context =>
  contexts.get(serial)?.deref() ?? sharedContext();

function standInOf(mock: Mock, id: string): StandIn {
  const byId = remember(namesOf, mock.exports ?? mock, () => new Map<string, string[]>());
  return {
    key: standInKey(mock.context.serial, mock.serial, id),
    names: remember(byId, id, () => standInNames(id, mock.exports?.imported)),
  };
}

function changesFor(ids: string[], context: Context, importer?: string): StandInChanges {
  return ids.map((id) => {
    if (mockedAs(id, context, importer) !== id) return [id, undefined];
    const mock = mockFor(id, context, importer);
    return [id, mock ? standInOf(mock, id) : id === withoutQuery(id) ? undefined : null];
  });
}

/**
 * The routes of a context and of those around it, for a `RouteTable`. Unless `isWhole`, they hold only what has changed
 * since the last call. Sending the whole table after each `mock()` would be quadratic.
 */
export function routesFor(context: Context, isWhole = false): Routes[] {
  const { serial, parent, fresh } = context;
  const around = parent ? routesFor(parent, isWhole) : [];
  remember(contexts, serial, () => new WeakRef(context));
  const last = isWhole || told.get(context)?.serial !== serial ? undefined : told.get(context);
  const { copies } = instancesOf(context);
  const changed = changedIds(last?.changes ?? 0);
  // A real module that is loading for its own factory is in no change yet, but must have no stand-in meanwhile.
  const ids = [...new Set([...changed.ids, ...(last?.varying ?? []), ...idsLoadingReal()])];
  if (ids.length === 0 && last?.copies === copies.size) return around;

  const varying = ids.filter((id) => mocksInPlace(id).some(variesByFlow));
  if (!isWhole) told.set(context, { serial, changes: changed.now, copies: copies.size, varying });
  const routes: Routes = {
    context: serial,
    parent: parent?.serial,
    standIns: changesFor(ids, context).filter(([, standIn]) => last || standIn !== undefined),
    target: fresh && { id: fresh.target, standIns: changesFor(ids, context, fresh.target) },
    copies: [...copies].slice(last?.copies),
  };
  return [...around, routes];
}

/**
 * Where one import leads that is about to start. This plans the copies that it needs, so ask for the routes afterwards.
 * `importer` is null for the real module, whatever is mocked.
 */
export function destinationOf(context: Context, id: string, importer?: string | null): Destination {
  const mock = importer === null ? undefined : mockFor(id, context, importer);
  if (mock) return { standIn: standInOf(mock, id) };
  return { id, copyIn: planCopies(context, id).serial || undefined };
}

/** Undefined if the mock has been restored since its stand-in was handed out. */
export function mockAt(key: string): Mock | undefined {
  const { context, mock, id } = readStandInKey(key);
  const candidates = [id, withoutQuery(id)].flatMap((each) => [
    ...mocksInPlace(each),
    ...mocksOwnedBy(contextWith(context), each),
  ]);
  return candidates.find((each) => each.serial === mock);
}

/**
 * A stand-in module calls this as it runs. `fill` assigns its exports, and does so again if the factory finishes later.
 */
export function serveStandIn(key: string, names: string[], fill: (values: unknown[]) => void): void {
  const mock = mockAt(key);
  const { id } = readStandInKey(key);
  const serve = (): void => {
    const exports = importStandIn(mock, id, names);
    fill([...names, MARK].map((name) => exports[name]));
  };
  serve();
  if (mock && !mock.exports) whenProduced(mock, serve);
}
