// Handles reads of a mock whose factory has not finished.
//
// A factory for `./db.js` may import `./fixtures.js`, which itself reads a constant of `./db.js`. The mock has no
// exports yet, so `./fixtures.js` gets the real module. Any other early read is an error.
import { finallyAfter, quote, remember, remove } from '@liveseam/protocol';
import { host } from '../host/current';
import { idOf } from '../modules/links';
import type { Importer, Link } from '../modules/records';
import { failure, type Site } from '../support/errors';
import { nodeOf, reachable } from './graph';
import { type Mock, moduleNeededBy } from './mock';
import { mockFor } from './registry';

/** For each file: its hoisted mocks, each with the paths of the imports that its factory needs. */
const needsOf = new WeakMap<Importer, Map<Mock, readonly string[]>>();
/** The loads that are under way on behalf of an unfinished hoisted factory. */
const underWay: Link[] = [];

export function noteNeeds(mock: Mock, specifiers: readonly string[]): void {
  remember(needsOf, mock.owner, () => new Map()).set(mock, specifiers);
}

/**
 * The mocks whose factories wait for this load. While a hoisted factory runs, its file does nothing else, so any load
 * by that file counts.
 */
function mocksWaitingFor({ importer, specifier }: Link): Mock[] {
  const isWaiting = ([{ status }, needs]: [Mock, readonly string[]]): boolean =>
    status === 'running' || (status === 'waiting' && needs.includes(specifier!));
  const needs = needsOf.get(importer);
  return needs ? [...needs].filter(isWaiting).map(([mock]) => mock) : [];
}

/** Runs one of a file's loads, and notes for that time whether a factory is waiting for it. */
export function whileLoadingLink<Result>(link: Link, load: () => Result): Result {
  if (!needsOf.has(link.importer) || mocksWaitingFor(link).length === 0) return load();
  underWay.push(link);
  return finallyAfter(load, () => remove(underWay, link));
}

/** Whether the code that is running now runs for the sake of this mock's own factory. */
export const isNeededByOwnFactory = (mock: Mock): boolean =>
  (mock.status === 'running' && !mock.running) ||
  underWay.some((link) => mocksWaitingFor(link).includes(mock));

/** Whether the mock's real module must load before `id`, a module that its factory needs. */
function wantsRealAhead(mock: Mock, id: string): boolean {
  const { context, ids } = mock;
  const edges = [id, ...reachable(id, context)].flatMap((each) => nodeOf(each, context).edges);
  const toMock = edges.filter((edge) => edge.eager && ids.includes(edge.id));
  if (toMock.some((edge) => edge.isReadAtLoad)) return true;
  // `id` imports the module, and may not read it. Load the real one early if the mock needs it anyway, unless it
  // imports another mock that is still waiting, and that would be ready later.
  const isOtherWaiting = (each: string): boolean =>
    !ids.includes(each) && mockFor(each, context)?.status === 'waiting';
  return (
    toMock.length > 0 &&
    moduleNeededBy(mock) === ids[0] &&
    ![...reachable(ids[0], context)].some(isOtherWaiting)
  );
}

/**
 * The mocks whose real module must be imported before this link loads. A read is synchronous, so an ES module cannot be
 * imported at the moment that it is read.
 */
export function mocksWantingRealBefore(link: Link): Promise<Mock[]> | undefined {
  const mocks = mocksWaitingFor(link).filter(({ status }) => status === 'waiting');
  const id = mocks.length > 0 ? idOf(link) : undefined;
  if (id === undefined) return undefined;
  const { inspector } = host();
  const explored = [id, ...mocks.filter(moduleNeededBy).map(({ ids }) => ids[0])].map((each) =>
    inspector.explore(each),
  );
  return Promise.all(explored).then(() => mocks.filter((mock) => wantsRealAhead(mock, id)));
}

export function notReady(mock: Mock, cause?: unknown): Error {
  const problem = `The mock of ${quote(mock.specifier)} was used before its factory had finished.`;
  const remedy = isNeededByOwnFactory(mock)
    ? 'What the factory needs reads that module, and the real one has not loaded. Give the factory a parameter, (real) => …, so that it loads first.'
    : mock.status === 'waiting'
      ? 'A module that another factory needs uses it as it loads. Import what this factory needs before that module.'
      : 'If the factory is async or needs a real module that was not loaded yet, await the call to mock().';
  return failure('MOCK_NOT_READY', `${problem} ${remedy}`, undefined, cause);
}

/**
 * Rejects if the promise can never settle. Otherwise the process would hang, or end without running the tests that wait
 * for it, and under many runners with exit code 0. `subject` says what made the promise.
 */
export function failIfStalled<Value>(promise: Promise<Value>, subject: string, site: Site): Promise<Value> {
  const remedy =
    'Look for a promise that nothing resolves, a fake timer, or a wait for something that a test does later.';
  return host().system.failIfStalled(promise, (state) =>
    failure('NEVER_SETTLED', `${subject} ${state}. ${remedy}`, site),
  );
}
