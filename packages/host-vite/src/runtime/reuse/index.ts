// The option `reuseWorkers`. Vitest runs without isolation, and this puts the worker back as it was after each test
// file. The coordinator ends the file's own mocks and patches, under the policy `afresh`.
import { interceptRequire } from '@liveseam/commonjs';
import { builtinId, exists, idOfFile, idOfUrl, urlOfId } from '@liveseam/node-system';
import { attempt, isFileId, isInPackage, isObject, remember } from '@liveseam/protocol';
import type { Connection } from '../connection';
import { closeTestFile, openFilesAfresh } from '../lifetimes';
import { Runner } from '../module-runner/runner';
import { runningTestFile } from '../vitest-worker';
import { Baseline, isSameEntry } from './baseline';
import { followDom, missingFromDom, watchDom } from './dom';
import { followExpect } from './expect';
import { Leftovers } from './leftovers';
import { isForeignChange, keepAsItIs, keepPropertiesConfigurable, watchExports } from './objects';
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
import { awaitActs, isActOpen } from './react';
import { countPendingWork, settle } from './settle';
import { warnOfState } from './warnings';

type Vitest = Connection['vitest'];
type ResolveImport = ConstructorParameters<typeof Packages>[1];

const { syncBuiltinESMExports } = process.getBuiltinModule('node:module');

class ReusedWorker {
  private readonly baseline = new Baseline();
  private readonly exports = new Baseline();
  private readonly leftovers = new Leftovers(() => !this.packages.isLoading);
  private readonly inNode = new ModulesInNode();
  private readonly hooks: PackageHooks;
  readonly packages: Packages;
  private readonly hasDom = isObject(globalThis.document);
  private readonly usesFrames: () => boolean;
  private readonly builtins = new Set<string>();
  /** By package: the test file that first imported it, and the `conditions` then. */
  private readonly firstImports = new Map<string, { file: string; conditions: string }>();
  /** What the running file leaves behind. */
  private readonly left: string[] = [];
  private pendingBefore = 0;
  private readonly usualConditions: string;
  private readonly env = process.env;
  private file: string | undefined;

  constructor(
    private readonly vitest: Vitest,
    private readonly runner: Runner,
    resolveImport: ResolveImport,
  ) {
    const { baseline, leftovers } = this;
    this.hooks = new PackageHooks(() => attempt(() => vitest.TestRunner!.getCurrentSuite()));
    this.usualConditions = this.conditions;
    loadLazyGlobals();
    // Our own wrappers go in before the baseline is taken, so that they are part of it.
    this.packages = new Packages(this, resolveImport);
    interceptRequire();
    runner.aroundExternal((address, run) => this.prepareImport(address).then(run));
    keepPropertiesConfigurable(() => !this.packages.isLoading);
    leftovers.followTimersAndServers();
    followExpect(vitest, leftovers, baseline);
    syncBuiltinESMExports();
    const missing = this.hasDom ? missingFromDom() : undefined;
    const canRestoreDom = this.hasDom && !missing;
    if (missing) this.left.push(`the DOM of this environment, which has no ${missing}`);
    this.usesFrames = canRestoreDom ? followDom(leftovers) : () => false;

    watchGlobals(baseline, (value) => Object.values(vitest).includes(value as never));
    watchProcess(baseline);
    if (canRestoreDom) watchDom(baseline);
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
    if (!this.builtins.has(id) && this.builtins.add(id)) watchBuiltin(this.baseline, id);
  }

  /** What a package may take as it loads, and would then keep for files in which it no longer holds. */
  private get conditions(): string {
    return `${this.vitest.vi.isFakeTimers() ? 'fake' : 'real'} timers and NODE_ENV=${process.env.NODE_ENV}`;
  }

  onImported(id: string, exports: unknown): void {
    const { file = '', conditions } = this;
    if (!this.firstImports.has(id) && isObject(exports)) watchExports(this.exports, exports, id);
    const first = remember(this.firstImports, id, () => ({ file, conditions }));
    if (first.file !== file && first.conditions !== conditions && first.conditions !== this.usualConditions)
      warnOfState(first.file, [`${id}, which has loaded with ${first.conditions}`]);
    this.hooks.addAgain(() => this.packages.below(id));
  }

  /**
   * What a package sets up as it loads becomes part of the baseline, unless it was built on something of the file's.
   */
  onLoading(id: string): () => void {
    const before = this.baseline.changes();
    const stopRecording = this.hooks.record(id);
    return () => {
      stopRecording();
      for (const change of this.baseline.changes()) {
        const { place, key, now } = change;
        const files = before.find((each) => each.place === place && each.key === key);
        if (!files) this.baseline.keep(change);
        else if (!isSameEntry(files.now, now))
          this.left.push(`${place.nameOf(key)}, which both this file and ${id} have set`);
      }
    };
  }

  async startFile(): Promise<void> {
    // `vitest list` does not say when a file has ended.
    await this.endFile();
    this.file = runningTestFile();
    this.pendingBefore = countPendingWork();
    // Vitest has set some globals and variables of its own for this file, and may have loaded snapshot serializers.
    for (const object of [globalThis, this.env]) keepAsItIs(this.baseline, object);
    this.runner.forgetModules();
  }

  async endFile(): Promise<void> {
    const { file, left } = this;
    const { vi } = this.vitest;
    if (file === undefined) return;
    const work = [vi.dynamicImportSettled(), awaitActs()];
    const isSettled = await settle(work, this.usesFrames(), this.pendingBefore);
    if (isActOpen()) left.push('an act() of React that has not finished');
    if (!isSettled) left.push('an import, a request or a child process that is still running');
    this.file = undefined;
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
    left.push(...this.baseline.restore(), ...this.exports.restore(isForeignChange));
    if (!this.hasDom && isObject(globalThis.document)) left.push('a DOM that a package has made');
    syncBuiltinESMExports();
    this.runner.forgetModules();
    for (const id of this.inNode.forgetAll()) left.push(`the ES module ${id}, which Node has loaded`);
    this.packages.endFile();
    this.hooks.endFile();
    warnOfState(file, left.splice(0));
  }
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
        // An error that was thrown from here would cost the worker its other files, so it is reported as unhandled.
        await Promise.resolve(endWorkerFixtures?.()).catch((error: unknown) => void Promise.reject(error));
      } finally {
        await worker!.endFile();
      }
    }
  };
}
