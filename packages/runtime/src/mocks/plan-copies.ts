// Works out, without running anything, which modules lead to a mock and so need an instance of their own.
import { remember, withoutQuery } from '@liveseam/protocol';
import type { Context } from '../host/context';
import { addCopy } from '../modules/instances';
import { type Edge, isPackage, isSetUpFile, nodeOf, patchesForRun } from './graph';
import { entryFor, ownsDeepMocks } from './registry';

/** By a test file's context, once its imports have been searched: the modules that its helpers will mock. */
const mockedByHelpersOf = new WeakMap<Context, Set<string>>();

/** The modules that load from `start` on, each with those that import it. */
function findImporters(context: Context, start: string): Map<string, string[]> {
  const importersOf = new Map<string, string[]>([[start, []]]);
  for (const id of importersOf.keys()) {
    for (const edge of nodeOf(id, context).edges) {
      // In-place mocks come and go, so the walk goes on below them.
      const isMocked = (entryFor(edge.id, context, id)?.recipe.kind ?? 'real') !== 'real';
      if (!isMocked) remember(importersOf, edge.id, () => []).push(id);
    }
  }
  return importersOf;
}

function helpersMocksFor(context: Context, start: string): Set<string> {
  const { testFile } = context;
  if (testFile === undefined) return new Set();
  const isFirstSearch = !mockedByHelpersOf.has(context);
  const mocked = remember(mockedByHelpersOf, context, () => new Set());
  // A helper's mock must also reach what the test file imports before the helper.
  if (isFirstSearch && testFile !== start) planCopies(context, testFile);
  return mocked;
}

/** Adds to the context's copies the modules, from `start` on, that lead to one of its own mocks. */
export function planCopies(context: Context, start: string): void {
  const { parent, fresh } = context;
  if (!parent) return;
  // The target's own search is over. What a computed path adds can meet no mock, so it is shared as it is.
  if (fresh && start !== fresh.target && !fresh.everything && !ownsDeepMocks(context))
    return planCopies(parent, start);
  const mockedByHelpers = helpersMocksFor(context, start);
  const importersOf = findImporters(context, start);
  const isHelperOf = (id: string): boolean => context.testFile !== undefined && id !== context.testFile;
  const mocksAsHelper = (id: string): string[] => (isHelperOf(id) ? nodeOf(id, context).mocks : []);
  for (const id of importersOf.keys()) for (const each of mocksAsHelper(id)) mockedByHelpers.add(each);

  const hasMocks = ownsDeepMocks(context) || mockedByHelpers.size > 0;
  const needsCopy = (id: string): boolean => {
    const { edges, computed, patchesAtLoad } = nodeOf(id, context);
    const isAskedFor = id === fresh?.target || (fresh?.everything && !isPackage(id) && !isSetUpFile(id));
    // A helper must run again for each test file, or its mocks and patches would apply to the first alone.
    const isHelper = mocksAsHelper(id).length > 0 || (patchesAtLoad && isHelperOf(id) && !patchesForRun(id));
    const isOwnMock = (edge: Edge): boolean =>
      mockedByHelpers.has(edge.id) ||
      mockedByHelpers.has(withoutQuery(edge.id)) ||
      entryFor(edge.id, context, id)?.context === context;
    return isAskedFor || isHelper || (computed && hasMocks) || edges.some(isOwnMock);
  };
  const leading = new Set([...importersOf.keys()].filter(needsCopy));
  for (const id of leading) {
    addCopy(context, id);
    for (const importer of importersOf.get(id)!) leading.add(importer);
  }
  // What it shares, it shares with the test file around it.
  planCopies(parent, start);
}
