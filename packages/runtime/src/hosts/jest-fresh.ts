// Fresh copies under Jest, whose only way to load a module again is to isolate the whole registry. What
// must stay shared is loaded beforehand and handed in as if it were a mock.
import { type Edge, planCopies, realEdges } from '../graph';
import { host, type Loaded } from '../host';
import { noteImported } from '../real';
import { type Context, idsMockedIn, ownerOf, rootContext } from '../registry';
import { standInExports } from '../stand-in';
import { clearEntry, type Entry, importById, jestObject, setEntry, usersEntries } from './jest-tables';

interface Isolation {
  context: Context;
  /** What `require` gives for the shared modules. */
  shared: Map<string, unknown>;
  ended?: Promise<unknown>;
}

export let isolation: Isolation | undefined;

export interface JestLoading {
  /** A `require` as the file would make it. */
  requireFrom(file: string): NodeJS.Require;
  /** An import outside any isolation. */
  importShared(id: string): Promise<Loaded>;
  /** Resolves when the imports of the file that asked for this copy have finished. */
  importsUnderWay(context: Context): Promise<unknown>;
  /** Brings Jest's tables up to date with the mocks of the context that is loading. */
  refresh(id: string): void;
}

const isUnloadedCopy = (context: Context, id: string): boolean => {
  const owner = ownerOf(context, id);
  return owner !== rootContext && !owner.loaded.has(id);
};

/** The loads by which the copies from `start` on reach modules that are not copied now. */
function frontierOf(context: Context, start: string): (Edge & { from: string })[] {
  const frontier = [];
  const copies = new Set([start]);
  for (const from of copies) {
    for (const edge of realEdges(from, context)) {
      if (isUnloadedCopy(context, edge.id)) copies.add(edge.id);
      else if (!edge.id.startsWith('virtual:')) frontier.push({ ...edge, from });
    }
  }
  return frontier;
}

export function createFreshLoader(
  jest: JestLoading,
): Pick<typeof host, 'requireIn'> & { importCopy(context: Context, id: string): Promise<Loaded> } {
  function requireFrontier(
    context: Context,
    edges: ReturnType<typeof frontierOf>,
    entries: Map<string, Entry>,
  ): Map<string, unknown> {
    const shared = new Map<string, unknown>();
    for (const { id, from, specifier, eager } of edges) {
      const require = jest.requireFrom(from);
      const copy = ownerOf(context, id) === rootContext ? undefined : ownerOf(context, id).loaded.get(id);
      if (!eager && copy === undefined && !(id in require.cache)) continue;
      const exports: unknown = copy ?? require(specifier);
      shared.set(id, exports);
      // Compiled files ask us. An entry is for the others, and must not take the place of a jest.mock().
      const mayBeUncompiled = /\.cjs$|[/\\]node_modules[/\\]/.test(from) || !host.outlineOf!(from, false);
      const isReal = copy !== undefined || require.cache[id]?.exports === exports;
      if (mayBeUncompiled && isReal) entries.set(id, { ...entries.get(id), require: () => exports });
    }
    return shared;
  }

  /** Gives the function that ends it. */
  function begin(next: Isolation, entries: Map<string, Entry>): () => void {
    const refreshAll = (): void =>
      new Set([...idsMockedIn(next.context), ...entries.keys()]).forEach(jest.refresh);
    isolation = next;
    refreshAll();
    const own = [...entries].filter(([id]) => !next.context.mocks.has(id));
    for (const [id, entry] of own) setEntry(id, entry);
    return () => {
      for (const [id, entry] of own) clearEntry(id, entry);
      isolation = undefined;
      refreshAll();
    };
  }

  function requireCopy(context: Context, id: string): unknown {
    const { loaded } = ownerOf(context, id);
    const exports = host.requireReal(id);
    loaded.set(id, exports);
    return exports;
  }

  function requireIn(context: Context, id: string, shared: () => unknown): unknown {
    if (context === rootContext) return shared();
    if (isolation?.shared.has(id)) return isolation.shared.get(id);
    if (!context.copies.has(id)) planCopies(context, id);
    const owner = ownerOf(context, id);
    if (owner === rootContext) return shared();
    if (isolation) return requireCopy(context, id);
    if (owner.loaded.has(id)) return owner.loaded.get(id);

    const entries = new Map<string, Entry>();
    const end = begin(
      { context, shared: requireFrontier(context, frontierOf(context, id), entries) },
      entries,
    );
    try {
      jestObject().isolateModules(() => void requireCopy(context, id));
    } finally {
      end();
    }
    return owner.loaded.get(id);
  }

  async function isolateImport(context: Context, id: string): Promise<Loaded> {
    const { loaded } = ownerOf(context, id);
    if (loaded.has(id)) return { exports: loaded.get(id) };
    const frontier = frontierOf(context, id);
    const entries = new Map<string, Entry>();
    for (const edge of frontier.filter(({ kind }) => kind === 'import')) {
      const known = ownerOf(context, edge.id).loaded.get(edge.id);
      if ((!edge.eager && known === undefined) || usersEntries.has(edge.id)) continue;
      const isCopy = ownerOf(context, edge.id) !== rootContext;
      const { exports } = isCopy
        ? { exports: known }
        : noteImported(edge.id, context, { file: id }, await jest.importShared(edge.id));
      const mark = { id: edge.id, target: exports };
      entries.set(edge.id, { import: () => standInExports(Object.keys(exports as object), exports, mark) });
    }
    // An import that is under way would finish inside the isolation.
    await jest.importsUnderWay(context);

    const next: Isolation = {
      context,
      shared: requireFrontier(
        context,
        frontier.filter(({ kind }) => kind === 'require'),
        entries,
      ),
    };
    let result: Loaded | undefined;
    const end = begin(next, entries);
    next.ended = jestObject()
      .isolateModulesAsync(async () => void (result = await importById(id, host.mayBeThenable!(id))))
      .finally(end);
    await next.ended;
    return noteImported(id, context, { file: id }, result!);
  }

  let queue: Promise<unknown> = Promise.resolve();

  function importCopy(context: Context, id: string): Promise<Loaded> {
    // A top-level await in one of the copies that are loading now.
    if (isolation?.context === context) return importById(id);
    const result = queue.then(() => isolateImport(context, id));
    queue = result.catch(() => {});
    return result;
  }

  return { requireIn, importCopy };
}
