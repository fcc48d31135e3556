// The host's own namespace object is handed out wherever it can do all that the suite may ask of it. Three things
// need a proxy, and each shows in what compiled code imports, before any namespace has been read.
import type { ExportName } from '@liveseam/protocol';
import { wakeLookups } from '../modules/changes';
import type { Link } from '../modules/records';

/**
 * - `mocks`: a namespace that someone has kept must show a mock that is made in place later.
 * - `assignments`: they must be heard of, to be undone or kept to a scope. A plain property tells no one.
 * - `plain properties`: a spy library takes a getter for something that is not a function.
 */
export type Need = 'mocks' | 'assignments' | 'plain properties';

const NEEDS_OF_API = new Map<ExportName, Need[]>([
  [null, ['mocks', 'assignments']],
  ['default', ['mocks', 'assignments']],
  // A hoisted call reads neither name.
  ['mock', ['mocks']],
  ['unmock', ['mocks']],
  ['restoreAll', ['assignments']],
  ['scope', ['assignments']],
]);
const REFUSES_GETTERS = /^(sinon|ts-sinon|ts-mock-imports|simple-mock|testdouble)(\/|$)/;

const needs = new Set<Need>();

export const isNeeded = (need: Need): boolean => needs.has(need);

export function noteNeed(need: Need): void {
  if (!needs.has(need) && needs.add(need)) wakeLookups();
}

/** Compiled code is about to read this name of this module. */
export function noteImportedName({ specifier }: Link, name: ExportName): void {
  if (specifier === 'liveseam') NEEDS_OF_API.get(name)?.forEach(noteNeed);
  else if (specifier !== null && REFUSES_GETTERS.test(specifier)) noteNeed('plain properties');
}
