// Without isolation, test files share their modules. One whose static imports lead to a mock runs again for each file
// in any case. This finds the others that must, or one file would get what another left in them.
import { remember } from '@liveseam/protocol';
import { idsMockedIn, type Mock, mockFor, mocksOwnedBy, rootContext } from '@liveseam/runtime';
import { knownOutline } from './facts';
import { importsOf } from './imports';
import { isIsolated } from './vitest-worker';

const hoistedMocks = (): Mock[] => idsMockedIn(rootContext).flatMap((id) => mocksOwnedBy(rootContext, id));

/** Whether `modulesToRunAgain` needs the outlines below `import()` too. */
export const looksBelowLazyImports = (): boolean => !isIsolated() && hoistedMocks().length > 0;

/** Of these modules and all below them, those that may come to import a mock, and so to keep it. */
function leadingToMocks(starts: string[]): Set<string> {
  const importersOf = new Map<string, string[]>(starts.map((id) => [id, []]));
  const leading = new Set<string>();
  for (const id of importersOf.keys()) {
    if (knownOutline(id)?.computed) leading.add(id);
    for (const [, below] of importsOf(id, 'all')) {
      if (mockFor(below, rootContext, id)) leading.add(id);
      else remember(importersOf, below, () => []).push(id);
    }
  }
  for (const id of leading) for (const importer of importersOf.get(id)!) leading.add(importer);
  return leading;
}

function hasLazyImports(id: string): boolean {
  const outline = knownOutline(id);
  return Boolean(outline && (outline.computed || outline.dependencies.some(({ eager }) => !eager)));
}

export function modulesToRunAgain(ids: string[]): string[] {
  if (isIsolated()) return [];
  const patches = (id: string): boolean => Boolean(knownOutline(id)?.patchesAtLoad);
  const mocks = hoistedMocks();
  // A file with no mocks shares fakes and hooks, as it does without Liveseam.
  if (mocks.length === 0) return ids.filter(patches);

  const substitutes = new Set(mocks.flatMap(({ recipe }) => (recipe.kind === 'substitute' ? recipe.id : [])));
  const mayKeepMock = leadingToMocks(ids.filter(hasLazyImports));
  return ids.filter((id) => {
    const outline = knownOutline(id);
    return outline && (patches(id) || outline.preparesTests || substitutes.has(id) || mayKeepMock.has(id));
  });
}
