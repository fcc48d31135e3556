// What the runtime has learnt from Vite's server.
import { type ExportList, isVirtualId, type Outline, quote, remember, virtualId } from '@liveseam/protocol';
import { failure, type Inspector, type Resolver } from '@liveseam/runtime';
import type { Facts, Question } from '../messages';
import { pathsIn, readRecord } from '../records';
import { transport } from './connection';

const paths = new Map<string, Map<string, string | null>>();
const outlines = new Map<string, Outline | null>();
const exportLists = new Map<string, ExportList>();
const manualMocks = new Map<string, string>();
const nearPaths = new Map<string, string[]>();
const mockedByVitest = new Set<string>();
/** The modules whose `import()` calls have been followed too. */
const exploredLazily = new Set<string>();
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

export const isMockedByVitest = (id: string): boolean => mockedByVitest.has(id);
export const forgetVitestsMocks = (): void => mockedByVitest.clear();

export async function ask(question: Question): Promise<void> {
  const facts = await transport().ask(question);
  learn(facts);
  if (question.lazy) for (const [id] of facts.outlines ?? []) exploredLazily.add(id);
}

export async function explore(id: string, lazy: boolean): Promise<void> {
  const isKnown = isVirtualId(id) || (lazy ? exploredLazily.has(id) : knownOutline(id) !== undefined);
  if (!isKnown) await ask({ explore: { id }, lazy });
}

async function explorePaths(specifiers: string[], from: string, virtual: boolean): Promise<void> {
  // First, since Vite refuses to compile a file with an import that leads nowhere.
  const mocked = { virtual };
  await Promise.all(specifiers.map((specifier) => ask({ explore: { specifier, from }, lazy: true, mocked })));
  await explore(from, true);
}

export const viteResolver: Resolver = {
  resolve(specifier, { file }) {
    const id = knownId(specifier, file);
    if (id) return id;
    if (id === null) throw new Error(`Cannot find module '${specifier}'`);
    const problem = `Vite resolves paths as it compiles a file, and ${quote(specifier)} is not written in ${file}.`;
    throw failure('UNSUPPORTED', `${problem} Write the path as a string literal in the call.`);
  },
  manualMockOf: (id) => manualMocks.get(id),
  neighbours: (specifier) => nearPaths.get(specifier) ?? [],
};

export const viteInspector: Inspector = {
  answersAtOnce: false,
  explore: (id) => explore(id, true),
  explorePaths,
  exportsOf: (id) => exportLists.get(id),
  outlineOf: (id) => knownOutline(id) ?? undefined,
  // The server boxes every namespace that it is ordered to load.
  mayBeThenable: () => false,
};
