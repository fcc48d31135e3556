// The planner: works out, without running anything, which modules a context needs a copy of. The aim is that each test
// file sees what it would if it ran alone, while as many modules as possible are shared.
import { isPackage, withoutQuery } from '@liveseam/protocol';
import { type Context, rootContext, sharedContext } from '../host/context';
import { host } from '../host/current';
import { sharedModuleLoading } from '../lifetimes/birth';
import { fileAround } from '../lifetimes/scope';
import { instancesOf, isSettled, ownerOf, runningContext } from '../modules/instances';
import { loadedEsModule } from '../modules/links';
import type { Binding } from '../modules/shape';
import { topPatch } from '../patches/stacks';
import { type Edge, idsOf, isSetUpFile, nodeOf, walk } from './graph';
import type { Mock } from './mock';
import { allMocksInPlace, allMocksOf, entryFor, mockFor } from './registry';

/** Shared modules that were handed a test file's mock or patch as they loaded, and so hold on to it. */
const spoilt = new Set<string>();

/** False for a set-up file's mock. That is meant for all files, so a shared module may keep it. */
const belongsToTestFile = ({ scope, context }: Mock): boolean =>
  context.testFile !== undefined || fileAround(scope).context.testFile !== undefined;

/**
 * The planner cannot read all modules, such as CommonJS packages. So the host reports when one of those requires the
 * module `id`. If it gets a test file's mock, later files get copies of all the modules that are `loading` just then.
 * Returns whether there are any such modules, which will outlive the mock.
 */
export function noteGivenToShared(id: string, mock: Mock | undefined, loading: () => string[]): boolean {
  const isOfOneFile = mock ? belongsToTestFile(mock) && mock.context.sharing !== 'isolated' : spoilt.has(id);
  const holders = isOfOneFile ? loading() : [];
  for (const each of holders) spoilt.add(each);
  return holders.length > 0;
}

/**
 * Call it when code uses a patched export. A shared module that does so as it loads may keep what it got, so later
 * files get copies of it. Another library's assignment does not count: a suite that mocks nothing must run as before.
 */
export function notePatchUsed(binding: Binding): void {
  const id = sharedModuleLoading();
  const patch = id && topPatch(binding);
  if (patch && !patch.assigned && mayNeedCopies(fileAround(patch.scope).context)) spoilt.add(id);
}

const sharesProjectModules = ({ sharing }: Context): boolean =>
  sharing === 'side by side' || sharing === 'in turn';

export const mayNeedCopies = (context: Context): boolean =>
  context.parent !== undefined && sharesProjectModules(context);

/** The contexts of the test files that have had an in-place mock while a module loaded. */
const loadedUnderMock = new WeakSet<Context>();

/**
 * The context in which a module's `import()` or `require` loads. If a test file has an in-place mock, then what a
 * shared module loads for it must not stay behind for other files either, and the file must get those same copies later
 * on.
 */
export function contextForLoads(importers: Context): Context {
  const running = runningContext();
  if (allMocksInPlace().some(belongsToTestFile)) loadedUnderMock.add(running);
  return importers === rootContext && (spoilt.size > 0 || loadedUnderMock.has(running)) ? running : importers;
}

const hasDeepMocks = (context: Context): boolean =>
  allMocksOf(context).some(({ onlyFor }) => onlyFor === undefined);

/** One search of the graph below some modules, for one context. */
class Search {
  private readonly inPlace: Mock[];
  private readonly mocks: Mock[];
  private readonly mockedByHelpers: Set<string>;
  private readonly holdingReal: Set<string>;
  /** Each module that may load, with the modules that import it. */
  private readonly importersOf: Map<string, string[]>;

  constructor(
    private readonly context: Context,
    starts: string[],
  ) {
    const isOwn = (mock: Mock): boolean => context === sharedContext() || belongsToTestFile(mock);
    this.inPlace = context.testFile === undefined ? [] : allMocksInPlace().filter(isOwn);
    this.mocks = [...allMocksOf(context).filter(({ onlyFor }) => onlyFor === undefined), ...this.inPlace];
    this.holdingReal = new Set(host().loader.packagesHolding(this.mocks.flatMap(({ ids }) => ids)));
    // In-place mocks come and go, so the search goes on below them.
    const isReal = (id: string, from: string): boolean =>
      (entryFor(id, context, from)?.recipe.kind ?? 'real') === 'real' && this.canCopy(id);
    this.importersOf = walk(starts, (from) => idsOf(this.edgesOf(from)).filter((id) => isReal(id, from)));
    this.mockedByHelpers = instancesOf(context).mockedByHelpers ??= new Set();
    for (const id of this.importersOf.keys())
      for (const mocked of this.isHelper(id) ? nodeOf(id, context).mocks : [])
        this.mockedByHelpers.add(mocked);
  }

  private canCopy(id: string): boolean {
    return id === this.context.fresh?.target || !host().loader.cannotCopy(id);
  }

  private isHelper(id: string): boolean {
    return this.context.testFile !== undefined && id !== this.context.testFile;
  }

  private edgesOf(id: string): Edge[] {
    const { context } = this;
    const { edges } = nodeOf(id, context);
    // With no other file to keep apart, only a static import can miss a mock. Other loads ask the runtime as they run.
    if (!sharesProjectModules(context))
      return isSettled(context, id) ? [] : edges.filter(({ eager, kind }) => eager && kind === 'import');
    // Packages are not read, unless one is about to load under an in-place mock of a package or a built-in. An ES
    // module would keep that stand-in for good, and nothing would tell us.
    const mayKeepMock =
      isPackage(id) && this.inPlace.some(({ ids }) => isPackage(ids[0])) && !loadedEsModule(id, context);
    return mayKeepMock && edges.length === 0
      ? nodeOf(id, context, true).edges.filter(({ kind }) => kind === 'import')
      : edges;
  }

  /** Whether the shared instance of a module would miss the context's hoisted mocks. */
  private missesMocks(id: string): boolean {
    const { context, mockedByHelpers } = this;
    const { edges, computed, mocks, patchesAtLoad } = nodeOf(id, context);
    const { fresh } = context;
    if (id === fresh?.target || (fresh?.everything && !isPackage(id) && !isSetUpFile(id))) return true;
    // A helper must run again for each test file, or its mocks and patches would apply to the first alone.
    const patchesForFile = patchesAtLoad && mayNeedCopies(context) && !isSettled(rootContext, id);
    if (this.isHelper(id) && (mocks.length > 0 || patchesForFile)) return true;
    const hasHoisted = this.mocks.length > this.inPlace.length || mockedByHelpers.size > 0;
    const isMocked = (edge: Edge): boolean =>
      mockedByHelpers.has(edge.id) ||
      mockedByHelpers.has(withoutQuery(edge.id)) ||
      entryFor(edge.id, context, id)?.context === context;
    if (!mayNeedCopies(context)) return this.edgesOf(id).some(isMocked);
    return (computed && hasHoisted) || edges.some(isMocked);
  }

  /** Whether the shared instance of a module would take something from this test file to another, or bring it here. */
  private carriesState(id: string): boolean {
    const { context, mocks, inPlace } = this;
    if (context.testFile === undefined) return false;
    if (instancesOf(context).copies.has(id) || spoilt.has(id) || this.holdingReal.has(id)) return true;
    const isMockedInPlace = (edge: Edge): boolean => inPlace.includes(mockFor(edge.id, context, id)!);
    if (inPlace.length > 0 && this.edgesOf(id).some(isMockedInPlace)) return true;
    // A file with no mocks shares fakes and hooks, as it does without Liveseam.
    if (mocks.length + this.mockedByHelpers.size === 0 || !mayNeedCopies(context)) return false;
    const { addsHooks, makesFakes } = nodeOf(id, context);
    // Under Vitest the set-up files load in the test file's context, before that file starts to run.
    const isSettingUp = context === sharedContext() && runningContext() !== context;
    // Where files are loaded side by side, a hook that is added once serves them all.
    const addsOwnHooks = addsHooks && context.sharing === 'in turn';
    // Files that are loaded side by side may share a helper's fakes on purpose, as when one file registers them for
    // all. So there a helper is copied only if it loads while a factory is waiting or running, and may be for that.
    const isForFactory =
      context.sharing === 'in turn' || mocks.some(({ status }) => /waiting|running/.test(status));
    if (this.isHelper(id) && (addsOwnHooks || (makesFakes && isForFactory && !isSettingUp))) return true;
    return (
      id.includes('/__mocks__/') ||
      mocks.some(({ recipe }) => recipe.kind === 'substitute' && recipe.id === id)
    );
  }

  /** The modules for which `needsCopy` holds, and all that lead to them. */
  private withImporters(needsCopy: (id: string) => boolean): string[] {
    const found = [...this.importersOf.keys()].filter(needsCopy);
    return [...walk(found, (id) => this.importersOf.get(id)!).keys()];
  }

  findCopies(): string[] {
    const { context } = this;
    // The file keeps an instance that it has already, as long as its mocks reach that instance through lookups.
    const isOpen = (id: string): boolean => !isSettled(context, id) && this.canCopy(id);
    const missing = this.withImporters((id) => this.missesMocks(id));
    const carrying = this.withImporters((id) => this.carriesState(id));
    return [...(context === sharedContext() ? missing.filter(isOpen) : missing), ...carrying.filter(isOpen)];
  }
}

function plan(context: Context, starts: string[]): void {
  const { parent, fresh, testFile } = context;
  if (!parent || starts.length === 0) return;
  // A fresh copy is loading something later on. If only its target sees its mocks, that module needs no copy.
  if (fresh && starts[0] !== fresh.target && !fresh.everything && !hasDeepMocks(context))
    return plan(parent, starts);
  const { copies, settled, mockedByHelpers } = instancesOf(context);
  // A helper's mock must also reach what the test file imports before the helper, so first find all the helpers.
  if (testFile !== undefined && !mockedByHelpers) new Search(context, [testFile]);
  for (const id of new Search(context, starts).findCopies()) copies.add(id);

  const loadsWith = (from: string): string[] =>
    settled.has(from)
      ? []
      : idsOf(nodeOf(from, context).edges.filter(({ eager, id }) => eager && !mockFor(id, context, from)));
  const loading = [...walk(starts, loadsWith).keys()];
  // A set-up file's context serves many test files, and what one of them loads is not settled for the others.
  if (testFile !== undefined) for (const id of loading) settled.add(id);
  plan(
    parent,
    loading.filter((id) => !copies.has(id)),
  );
}

/**
 * Call it just before a module loads for a context. It adds the copies that the module and those below it need, and
 * returns the context whose instance of the module to load.
 */
export function planCopies(context: Context, id: string): Context {
  if (context !== sharedContext() || !isSettled(context, id)) plan(context, [id]);
  return ownerOf(context, id);
}
