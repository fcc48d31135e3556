// The host's own namespace object is handed out wherever it can do all that the suite may ask of it. Three things
// need a proxy, and each shows in a file's first statement, before any namespace has been read.
import { isOurs, type ExportName } from '@liveseam/protocol';
import { tryResolve } from '../host/current';
import { isAutoRestoring } from '../lifetimes/following';
import { wakeLookups } from '../modules/changes';
import { compiledPath } from '../modules/importers';
import { idOf } from '../modules/links';
import type { Importer, Link } from '../modules/records';

/**
 * - `mocks`: any module may be mocked in place, and a namespace that someone has kept must then show that mock.
 * - `assignments`: they must be heard of, to be undone or kept to a scope. A plain property tells no one.
 * - `plain properties`: a spy library takes a getter for something that is not a function.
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
  // A file that names no path hands `mock` on, or computes the path.
  for (const path of importer.info.mockedInPlace ?? [null]) {
    if (path === null) noteNeed('mocks');
    else expectMockInPlace(tryResolve(compiledPath(importer, path), importer, importer.kind));
  }
}

/** Compiled code is about to read this name of this module. A hoisted `mock()` reads none. */
export function noteImportedName({ specifier, importer }: Link, name: ExportName): void {
  if (specifier !== null && REFUSES_GETTERS.test(specifier)) noteNeed('plain properties');
  if (!isOurs(specifier)) return;
  const isWhole = name === null || name === 'default';
  if (isWhole || name === 'mock' || name === 'unmock') noteMocksOf(importer);
  if (isWhole || name === 'restoreAll' || name === 'scope') noteNeed('assignments');
}
