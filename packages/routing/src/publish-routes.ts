// Keeps the hooks' routes up to date. Only what has changed is sent, or a file's mocks would cost their square.
import { remember, withoutQuery } from '@liveseam/protocol';
import {
  type Context,
  copiesOf,
  idsLoadingReal,
  idsMockedIn,
  variesByFlow,
  type Mock,
  mockedAs,
  mockFor,
  mocksInPlace,
  mocksOwnedBy,
  rootContext,
  standInNames,
} from '@liveseam/runtime';
import { readStandInUrl, type Routes, type StandIn, type StandInChanges, standInUrl } from './routes';

interface Publication {
  context: Context;
  /** How many of all changes it has taken in. */
  changes: number;
  copies: number;
  owner?: string;
  /** The ids with a mock in a scope, whose route depends on the flow that imports. */
  scoped: string[];
}

let sendToHooks: ((routes: Routes) => void) | undefined;

/** Until this is called there are no hooks, and nothing is published. */
export const sendRoutesTo = (send: (routes: Routes) => void): void => void (sendToHooks = send);

const published = new Map<number, Publication>();
const serials = new WeakMap<Mock, number>();
let lastSerial = 0;
const namesOf = new WeakMap<object, Map<string, string[]>>();

const LONGEST_LOG = 10_000;
/** The ids whose mocks have changed, after the `forgotten` first ones. */
const log: string[] = [];
let forgotten = 0;

/** The mocks of this id have changed. */
export function republish(id: string): void {
  if (log.length >= LONGEST_LOG) forgotten += log.splice(0, LONGEST_LOG / 2).length;
  log.push(id);
  publishRoutes(rootContext);
}

export const publishedContext = (serial: number): Context => published.get(serial)?.context ?? rootContext;

export const standInUrlOf = (mock: Mock, id: string): string =>
  standInUrl(
    mock.context.serial,
    remember(serials, mock, () => ++lastSerial),
    id,
  );

export function mockAt(url: string): Mock | undefined {
  const { context, mock, id } = readStandInUrl(url);
  const candidates = [id, withoutQuery(id)].flatMap((each) => [
    ...mocksInPlace(each),
    ...mocksOwnedBy(publishedContext(context), each),
  ]);
  return candidates.find((each) => serials.get(each) === mock);
}

function routeOf(id: string, context: Context, file?: string): StandIn | null | undefined {
  if (mockedAs(id, context, file) !== id) return undefined;
  const mock = mockFor(id, context, file);
  if (!mock) return id === withoutQuery(id) ? undefined : null;
  const names = remember(
    remember(namesOf, mock.exports ?? mock, () => new Map()),
    id,
    () => standInNames(id, mock.exports?.imported),
  );
  return { url: standInUrlOf(mock, id), names };
}

const hasScopedMock = (id: string): boolean => mocksInPlace(id).some(variesByFlow);

/** `owner` is the URL of the test file that the context belongs to. */
export function publishRoutes(context: Context, owner?: string): void {
  if (!sendToHooks) return;
  const { serial, parent, fresh } = context;
  const copies = copiesOf(context);
  if (parent) publishRoutes(parent);
  const last = published.get(serial);
  const isWhole = !last || last.changes < forgotten;
  const changes = forgotten + log.length;
  // A real module that loads at once for its factory is in no change yet, but must have no stand-in meanwhile.
  const changed = isWhole
    ? idsMockedIn(context)
    : [...log.slice(last.changes - forgotten), ...last.scoped, ...idsLoadingReal()];
  const ids = [...new Set(changed)];
  if (!isWhole && ids.length === 0 && last.copies === copies.size && (owner ?? last.owner) === last.owner)
    return;

  const routesFor = (file?: string): StandInChanges => ids.map((id) => [id, routeOf(id, context, file)]);
  sendToHooks({
    context: serial,
    parent: parent?.serial,
    owner,
    isWhole,
    standIns: routesFor(),
    target: fresh && { id: fresh.target, standIns: routesFor(fresh.target) },
    copies: copies.size === last?.copies ? [] : [...copies].slice(last?.copies),
  });
  published.set(serial, {
    context,
    changes,
    copies: copies.size,
    owner: owner ?? last?.owner,
    scoped: ids.filter(hasScopedMock),
  });
}
