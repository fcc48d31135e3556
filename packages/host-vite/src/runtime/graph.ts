// What the runtime knows of Vite's module graph, and how it learns more. It fills the resolver and the inspector.
import { type ExportList, isVirtualId, type Outline, quote, remember, virtualId } from '@liveseam/protocol';
import { failure, type Inspector, type Resolver } from '@liveseam/runtime';
import type { GraphData, PathQuestion } from '../messages';
import { unpack } from '../packed';
import { pathsIn, readRecord, type ViteFileInfo } from '../records';
import { askServer, transport } from './connection';

const paths = new Map<string, Map<string, string | null>>();
const outlines = new Map<string, Outline | null>();
const exportLists = new Map<string, ExportList>();
const manualMocks = new Map<string, string>();
const nearPaths = new Map<string, string[]>();
const mockedByVitest = new Set<string>();
/** The modules whose `import()` calls have been followed too. */
const exploredLazily = new Set<string>();
/** The packed record of each file that has run. Few are ever needed, so each is unpacked on first use. */
const unread = new Map<string, string>();

function learn(data: GraphData): void {
  for (const [file, specifier, id] of data.paths ?? [])
    remember(paths, file, () => new Map()).set(specifier, id);
  for (const [id, outline] of data.outlines ?? []) outlines.set(id, outline);
  for (const [id, list] of data.exports ?? []) exportLists.set(id, list);
  for (const [id, mock] of data.manualMocks ?? []) manualMocks.set(id, mock);
  for (const [specifier, near] of data.neighbours ?? []) nearPaths.set(specifier, near);
  for (const id of data.mockedByVitest ?? []) mockedByVitest.add(id);
}

/** Call it as a compiled file starts. */
export function learnFromFile({ file, record, graphData }: ViteFileInfo): void {
  unread.set(file, record);
  if (graphData) learn(unpack(graphData));
}

/** Gives a virtual id for a path that leads nowhere, and undefined for one that the server has not resolved. */
export function idAt(specifier: string, file: string): string | undefined {
  const record = paths.get(file)?.has(specifier) ? undefined : unread.get(file);
  if (record !== undefined) {
    unread.delete(file);
    learn({ paths: pathsIn(file, readRecord(record)!) });
  }
  const id = paths.get(file)?.get(specifier);
  return id === null ? virtualId(specifier, file) : id;
}

/** Null for a module that Vite does not compile, and undefined for one that has not been explored. */
export const knownOutline = (id: string): Outline | null | undefined => outlines.get(id);

/** Where each static import of a module leads. */
export const staticImportsOf = (id: string): [specifier: string, id: string][] =>
  (knownOutline(id)?.dependencies ?? [])
    .filter(({ eager, kind }) => eager && kind === 'import')
    .map(({ specifier }) => [specifier, idAt(specifier, id) ?? virtualId(specifier, id)]);

export const isMockedByVitest = (id: string): boolean => mockedByVitest.has(id);
export const forgetVitestsMocks = (): void => mockedByVitest.clear();

export async function explore(id: string, lazy: boolean): Promise<void> {
  if (isVirtualId(id) || (lazy ? exploredLazily.has(id) : outlines.has(id))) return;
  const data = await transport().explore(id, lazy);
  learn(data);
  if (lazy) for (const [each] of data.outlines ?? []) exploredLazily.add(each);
}

/** For a path that is not written in the file `from`, so that the server has not resolved it yet. */
export async function resolveOnServer(question: PathQuestion): Promise<string> {
  learn(await askServer(question));
  return idAt(question.resolve, question.from)!;
}

async function explorePaths(specifiers: string[], from: string, virtual: boolean): Promise<void> {
  // The paths come first. Vite refuses to compile `from` if it imports a virtual mock that the server does not know.
  const mocked = { virtual };
  const ids = await Promise.all(specifiers.map((resolve) => resolveOnServer({ resolve, from, mocked })));
  await Promise.all([...ids, from].map((id) => explore(id, true)));
}

export const viteResolver: Resolver = {
  resolve(specifier, { file }) {
    const id = idAt(specifier, file);
    if (id && !isVirtualId(id)) return id;
    if (id) throw new Error(`Cannot find module '${specifier}'`);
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
  // A transport always wraps the namespace that it loads, so an export named `then` does no harm.
  mayBeThenable: () => false,
};
