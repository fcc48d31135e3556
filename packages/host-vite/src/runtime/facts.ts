// What the runtime has learnt from Vite's server.
import { type ExportList, type Outline, remember, virtualId } from '@liveseam/protocol';
import type { Facts } from '../messages';
import { pathsIn, readRecord } from '../records';

const paths = new Map<string, Map<string, string | null>>();
const outlines = new Map<string, Outline | null>();
const exportLists = new Map<string, ExportList>();
const manualMocks = new Map<string, string>();
const nearPaths = new Map<string, string[]>();
const mockedByVitest = new Set<string>();
/** The records that modules brought as they ran. Few are ever needed. */
const unread = new Map<string, string>();

export const noteRecord = (file: string, record: string): void => void unread.set(file, record);

export function learn(facts: Facts): void {
  for (const [file, specifier, id] of facts.paths ?? [])
    remember(paths, file, () => new Map()).set(specifier, id);
  for (const [id, outline] of facts.outlines ?? []) outlines.set(id, outline);
  for (const [id, list] of facts.exports ?? []) exportLists.set(id, list);
  for (const [id, mock] of facts.manualMocks ?? []) manualMocks.set(id, mock);
  for (const [specifier, near] of facts.neighbours ?? []) nearPaths.set(specifier, near);
  for (const id of facts.mockedByVitest ?? []) mockedByVitest.add(id);
}

/** Null for a path that leads nowhere, and undefined for one that the server has not resolved. */
export function knownId(specifier: string, file: string): string | null | undefined {
  const known = paths.get(file)?.get(specifier);
  const record = known === undefined ? unread.get(file) : undefined;
  if (record === undefined) return known;
  unread.delete(file);
  learn({ paths: pathsIn(file, readRecord(record)!) });
  return paths.get(file)?.get(specifier);
}

export const idAt = (specifier: string, file: string): string =>
  knownId(specifier, file) ?? virtualId(specifier, file);

/** Null for a module that Vite does not compile, and undefined for one that has not been explored. */
export const knownOutline = (id: string): Outline | null | undefined => outlines.get(id);

/** Where each static import of a module leads. */
export const staticImportsOf = (id: string): [specifier: string, id: string][] =>
  (knownOutline(id)?.dependencies ?? [])
    .filter(({ eager, kind }) => eager && kind === 'import')
    .map(({ specifier }) => [specifier, idAt(specifier, id)]);

export const knownExports = (id: string): ExportList | undefined => exportLists.get(id);
export const knownManualMock = (id: string): string | undefined => manualMocks.get(id);
export const knownNeighbours = (specifier: string): string[] => nearPaths.get(specifier) ?? [];
export const isMockedByVitest = (id: string): boolean => mockedByVitest.has(id);
export const forgetVitestsMocks = (): void => mockedByVitest.clear();
