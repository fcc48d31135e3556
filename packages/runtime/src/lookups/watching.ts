// Learns what the suite may do with namespaces. Importers get the host's own object where that is enough, and else a
// proxy. Each need shows in a file's imports, so it is known before the file reads any namespace.
import { isOurs, type ExportName } from '@liveseam/protocol';
import { tryResolve } from '../host/current';
import { isAutoRestoring } from '../lifetimes/following';
import { wakeLookups } from '../modules/changes';
import { compiledPath } from '../modules/importers';
import { idOf } from '../modules/links';
import type { Importer, Link } from '../modules/records';

/**
 * - `mocks`: any module may be mocked in place, and a namespace that is held somewhere must then show the mock.
 * - `assignments`: we must notice `ns.x = fake`, to undo it later or to keep it to a scope.
 * - `plain properties`: the suite uses a spy library that refuses an export which is a getter.
 */
type Need = 'mocks' | 'assignments' | 'plain properties';

const REFUSES_GETTERS = /^(sinon|ts-sinon|ts-mock-imports|simple-mock|testdouble)(\/|$)/;

const needs = new Set<Need>();
const mockedInPlace = new Set<string | undefined>();
const seenFiles = new WeakSet<Importer>();

export const isNeeded = (need: Need): boolean =>
  needs.has(need) || (need === 'assignments' && isAutoRestoring());

export const mayBeMockedInPlace = (link: Link): boolean =>
  needs.has('mocks') || (mockedInPlace.size > 0 && mockedInPlace.has(idOf(link)));

function noteNeed(need: Need): void {
  if (!needs.has(need) && needs.add(need)) wakeLookups();
}

export function expectMockInPlace(id: string | undefined): void {
  if (id !== undefined && !mockedInPlace.has(id) && mockedInPlace.add(id)) wakeLookups();
}

function noteMocksOf(importer: Importer): void {
  if (seenFiles.has(importer)) return;
  seenFiles.add(importer);
  // The plugin lists the paths that the file mocks in place. Null means unknown: the path is computed, or the file
  // passes `mock` to other code.
  for (const path of importer.info.mockedInPlace ?? [null]) {
    if (path === null) noteNeed('mocks');
    else expectMockInPlace(tryResolve(compiledPath(importer, path), importer, importer.kind));
  }
}

/** Called for each imported name that compiled code reads. A hoisted `mock()` is not such a read. */
export function noteImportedName({ specifier, importer }: Link, name: ExportName): void {
  // Most names come from the project's own files, and those tell nothing.
  if (specifier === null || specifier[0] === '.') return;
  if (REFUSES_GETTERS.test(specifier)) noteNeed('plain properties');
  if (!isOurs(specifier)) return;
  const isWhole = name === null || name === 'default';
  if (isWhole || name === 'mock' || name === 'unmock') noteMocksOf(importer);
  if (isWhole || name === 'restoreAll' || name === 'scope') noteNeed('assignments');
}
