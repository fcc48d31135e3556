// The option `reuseWorkers`. Vitest runs without isolation, and this puts the worker back as it was after each test
// file. The coordinator ends the file's own mocks and patches, under the policy `afresh`.
import { interceptRequire } from '@liveseam/commonjs';
import { builtinId, exists, idOfFile, idOfUrl, urlOfId } from '@liveseam/node-system';
import { attempt, isFileId, isInPackage, isObject } from '@liveseam/protocol';
import { failure, host } from '@liveseam/runtime';
import type { Connection } from '../connection';
import { closeTestFile, openFilesAfresh } from '../lifetimes';
import { Runner } from '../module-runner/runner';
import { runningTestFile } from '../vitest-worker';
import { Baseline, type Change, isSameEntry } from './baseline';
import { followDom, watchDom } from './dom';
import { followExpect } from './expect';
import { Leftovers } from './leftovers';
import { keepAsItIs, keepPropertiesConfigurable, watchExports } from './objects';
import { PackageHooks } from './package-hooks';
import { Packages } from './packages';
import {
  loadLazyGlobals,
  watchBuiltin,
  watchGlobals,
  watchGlobalValues,
  watchProcess,
} from './process-state';
import { isProjects, ModulesInNode } from './project-modules';

type Vitest = Connection['vitest'];
type ResolveImport = ConstructorParameters<typeof Packages>[1];

// Taken now, before a test can fake them.
const { setTimeout, clearTimeout } = process.getBuiltinModule('node:timers');
const { syncBuiltinESMExports } = process.getBuiltinModule('node:module');

/** In milliseconds. An import that takes longer is taken to be one that never ends. */
const LONGEST_WAIT = 1000;

const isFake = ({ now }: Change): boolean =>
  typeof now?.value === 'function' && ('_isMockFunction' in now.value || 'isSinonProxy' in now.value);

class ReusedWorker {
  private readonly baseline = new Baseline();
  /** A package may change its own exports, so of these only the stubs are put back. */
  private readonly exports = new Baseline();
  private readonly leftovers = new Leftovers(() => !this.packages.isLoading);
  private readonly inNode = new ModulesInNode();
  private readonly hooks: PackageHooks;
  readonly packages: Packages;
  private readonly nextFrame: (() => unknown) | undefined;
  private readonly seen = new Set<string>();
  /** What the running file leaves behind. Each thing is named once in a worker. */
  private readonly left = new Set<string>();
  private readonly named = new Set<string>();
  private readonly env = process.env;
  private file: string | undefined;

  constructor(
    private readonly vitest: Vitest,
    private readonly runner: Runner,
    resolveImport: ResolveImport,
  ) {
    const { baseline, leftovers } = this;
    this.hooks = new PackageHooks(() => attempt(() => vitest.TestRunner!.getCurrentSuite()));
    loadLazyGlobals();
    // Our own wrappers go in before the baseline is taken, so that they are part of it.
    this.packages = new Packages(this, resolveImport);
    interceptRequire();
    runner.aroundExternal((address, run) => this.prepareImport(address).then(run));
    keepPropertiesConfigurable(() => !this.packages.isLoading);
    leftovers.followTimersAndServers();
    followExpect(vitest, leftovers, baseline);
    syncBuiltinESMExports();
    const hasDom = isObject(globalThis.document);
    this.nextFrame = hasDom ? followDom(leftovers) : undefined;

    watchGlobals(baseline, (value) => Object.values(vitest).includes(value as never));
    watchProcess(baseline);
    if (hasDom) watchDom(baseline);
    watchGlobalValues(baseline);
  }

  private async prepareImport(address: string): Promise<string> {
    const id = builtinId(address) ?? idOfUrl(idOfFile(address));
    if (builtinId(address)) this.onBuiltin(id);
    else if (isFileId(id) && isProjects(id) && exists(id)) return this.inNode.addressFor(id, address);
    else if (isInPackage(id))
      await this.packages.importPackage(id, address.startsWith('file:') ? address : urlOfId(id));
    return address;
  }

  onBuiltin(id: string): void {
    if (!this.seen.has(id) && this.seen.add(id)) watchBuiltin(this.baseline, id);
  }

  onImported(id: string, exports: unknown): void {
    if (isObject(exports) && !this.seen.has(id) && this.seen.add(id)) watchExports(this.exports, exports, id);
    this.hooks.addAgain(() => this.packages.below(id));
  }

  /**
   * What a package sets up as it loads becomes part of the baseline, unless it was built on something of the file's.
   */
  onLoading(id: string): () => void {
    const before = this.baseline.changes();
    const stopRecording = this.hooks.record(id);
    if (this.vitest.vi.isFakeTimers()) this.left.add(`any fake timer that ${id} took as it loaded`);
    return () => {
      stopRecording();
      for (const change of this.baseline.changes()) {
        const { place, key, now } = change;
        const files = before.find((each) => each.place === place && each.key === key);
        if (!files) this.baseline.keep(change);
        else if (!isSameEntry(files.now, now))
          this.left.add(`${place.nameOf(key)}, which both this file and ${id} have set`);
      }
    };
  }

  async startFile(): Promise<void> {
    // `vitest list` does not say when a file has ended.
    await this.endFile();
    this.file = runningTestFile();
    // Vitest has set some globals and variables of its own for this file, and may have loaded snapshot serializers.
    for (const object of [globalThis, this.env]) keepAsItIs(this.baseline, object);
    this.runner.forgetModules();
  }

  /** Lets work that is under way finish, while the file's stubs are still there for it. */
  private async settle(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const tooLong = new Promise((resolve) => (timer = setTimeout(resolve, LONGEST_WAIT)));
    await Promise.race([tooLong, Promise.all([this.vitest.vi.dynamicImportSettled(), this.nextFrame?.()])]);
    clearTimeout(timer);
  }

  async endFile(): Promise<void> {
    const { file, left, named } = this;
    if (file === undefined) return;
    await this.settle();
    this.file = undefined;
    const { vi } = this.vitest;
    // Each of these fails if the file has frozen what it would put back. The baseline then names that.
    const steps = [
      closeTestFile,
      vi.useRealTimers,
      vi.restoreAllMocks,
      vi.unstubAllGlobals,
      vi.unstubAllEnvs,
    ];
    for (const step of [...steps, vi.resetAllMocks]) attempt(step);
    this.leftovers.undoAll();
    for (const name of [...this.baseline.restore(), ...this.exports.restore(isFake)]) left.add(name);
    syncBuiltinESMExports();
    this.runner.forgetModules();
    for (const id of this.inNode.forgetAll()) left.add(`the ES module ${id}, which Node has loaded`);
    this.packages.endFile();
    this.hooks.endFile();

    const names = [...left].filter((name) => !named.has(name) && named.add(name));
    left.clear();
    if (names.length > 0) warnOfState(file, names);
  }
}

const MOST_NAMED = 5;

function warnOfState(file: string, names: string[]): void {
  const more = names.length > MOST_NAMED ? [`${names.length - MOST_NAMED} more`] : [];
  const problem = `${file} has left what cannot be put back: ${[...names.slice(0, MOST_NAMED), ...more].join('; ')}.`;
  const remedy = 'Later files in its worker may differ. Run this file in a project with "isolate: true".';
  host().system.warn(failure('STATE_LEFT', `${problem} ${remedy}`).message);
}

let worker: ReusedWorker | undefined;

/** Fills `Loader.packagesHolding`. */
export const packagesHolding = (ids: string[]): string[] => worker?.packages.holding(ids) ?? [];

interface TestRunner {
  onBeforeCollect?(paths: string[]): unknown;
  onAfterRunFiles?(files: unknown[]): unknown;
  onCleanupWorkerContext?(cleanUp: () => unknown): void;
}

/** Extends Vitest's class of test runner, or the user's own. Its hooks run even for a file that fails to load. */
export function reusingWorkers(
  Base: new (config: unknown) => TestRunner,
  vitest: Vitest,
  resolveImport: ResolveImport,
): typeof Base {
  openFilesAfresh();
  let endWorkerFixtures: (() => unknown) | undefined;
  return class extends Base {
    // With isolation a worker's fixtures end with their file, and the next file's modules define their own.
    override onCleanupWorkerContext = (cleanUp: () => unknown): void => void (endWorkerFixtures = cleanUp);

    override async onBeforeCollect(paths: string[]): Promise<void> {
      await (worker ??= new ReusedWorker(vitest, Runner.require(), resolveImport)).startFile();
      await super.onBeforeCollect?.(paths);
    }

    override async onAfterRunFiles(files: unknown[]): Promise<void> {
      try {
        await super.onAfterRunFiles?.(files);
        await endWorkerFixtures?.();
      } finally {
        await worker!.endFile();
      }
    }
  };
}
