// Tells which modules may load before a file's hoisted mocks are ready, and reports one that has used a real module
// because it had to load too early.
import { finallyAfter, isPackage, quote, remember, remove, withoutQuery } from '@liveseam/protocol';
import type { Context } from '../host/context';
import { host, tryResolve } from '../host/current';
import { compiledPath } from '../modules/importers';
import { idOf } from '../modules/links';
import type { Importer, Link } from '../modules/records';
import { failure } from '../support/errors';
import { type Edge, idsOf, nodeOf, walk } from './graph';
import { type Mock, moduleNeededBy } from './mock';
import { mockFor } from './registry';

/** All the edges below a module. The walk takes only edges that `follows` accepts, and stops at a mock. */
function edgesBelow(
  start: string,
  context: Context,
  follows: (edge: Edge) => boolean,
  readsPackages = false,
): Edge[] {
  const edgesOf = (id: string): Edge[] =>
    mockFor(id, context) ? [] : nodeOf(id, context, readsPackages).edges.filter(follows);
  return [...walk([start], (id) => idsOf(edgesOf(id))).keys()].flatMap(edgesOf);
}

const canBeMadeOnDemand = (mock: Mock): boolean =>
  mock.status === 'due' && (mock.kind === 'require' || (moduleNeededBy(mock) ?? 'node:').startsWith('node:'));

/**
 * Returns a test for whether a module may import one of a file's mocks: those `declared`, or those still to come at
 * `paths`.
 */
export function leadsToMockOf(
  importer: Importer,
  declared: Mock[],
  paths: string[],
): (id: string) => boolean {
  const { context } = importer;
  const mocked = new Set([
    ...declared.flatMap(({ ids }) => ids),
    ...paths.flatMap((path) => tryResolve(path, importer, importer.kind) ?? []),
  ]);
  // Reading the files of packages is slow. It is needless if each mocked package can be produced when it is imported.
  const onDemand = new Set(declared.filter(canBeMadeOnDemand).flatMap(({ ids }) => ids));
  const readsPackages = [...mocked].some((id) => isPackage(id) && !onDemand.has(id));
  // A helper counts too, since its own mocks may load any real module.
  const isInTheWay = (id: string): boolean =>
    mocked.has(id) || mocked.has(withoutQuery(id)) || nodeOf(id, context).mocks.length > 0;
  return (id) =>
    isInTheWay(id) || edgesBelow(id, context, () => true, readsPackages).some((edge) => isInTheWay(edge.id));
}

/**
 * For each helper: the links through which other modules have read real values while the helper was awaiting an import.
 */
const readsDuringWaits = new WeakMap<Importer, Link[]>();
const openLists: Link[][] = [];

export function noteRealRead(link: Link): void {
  for (const reads of openLists) if (link.syntax !== 'own') reads.push(link);
}

/**
 * While a helper awaits an import, the engine runs the next import of the file above it. This records what that reads.
 */
export function whileWaiting<Result>(importer: Importer, load: () => Result): Result {
  if (importer.isTestFile()) return load();
  const reads = remember(readsDuringWaits, importer, () => []);
  openLists.push(reads);
  return finallyAfter(load, () => remove(openLists, reads));
}

/**
 * Throws if the real module was used by one that had to run before the mock: for its condition, or for an `export *`.
 */
export function checkLoadedBefore(
  mock: Mock,
  line: number,
  forCondition: string[] | undefined,
): Promise<void> | undefined {
  const { owner, context, ids } = mock;
  const stars =
    owner.kind === 'import' ? (owner.reexports?.stars ?? []).flatMap((link) => idOf(link) ?? []) : [];
  const needed = (forCondition ?? []).flatMap(
    (path) => tryResolve(compiledPath(owner, path), owner, owner.kind) ?? [],
  );
  const edgesToMock = (id: string): Edge[] =>
    edgesBelow(id, context, (edge) => edge.eager).filter((edge) => ids.includes(edge.id));
  function refuse(id: string | undefined, why: string): void {
    if (id === undefined) return;
    const problem = `The mock of ${quote(mock.specifier)} in ${owner.file}:${line} comes too late for ${id}`;
    throw failure('CANNOT_HOIST', `${problem}, ${why}`, mock.site);
  }
  function check(): void {
    refuse(
      forCondition && readsDuringWaits.get(owner)?.find((link) => ids.includes(idOf(link)!))?.importer.file,
      'which read the real module while this file waited for an import. Call mock() in the test file.',
    );
    refuse(
      needed.find((id) => edgesToMock(id).length > 0),
      'which has to load first for a condition. Take what the condition needs from a module that does not lead to the mocked one.',
    );
    refuse(
      stars.find((id) => edgesToMock(id).some((edge) => edge.isReadAtLoad)),
      'which "export *" loads first, and which has read the real module by then. Re-export by name, since that can wait.',
    );
  }
  const exploring = [...needed, ...stars].flatMap((id) => host().inspector.explore(id) ?? []);
  return exploring.length > 0 ? Promise.all(exploring).then(check) : void check();
}
