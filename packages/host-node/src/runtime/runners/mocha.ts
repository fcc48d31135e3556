// Mocha tells its root suite of each file that it loads, and of all that the file declares.
// This is the one file that touches Mocha's private API.
import { pathOf } from '@liveseam/node-system';
import { remember } from '@liveseam/protocol';
import {
  followMocha,
  isMochaRunning,
  type MochaExports,
  noteRootHook,
  wrapMochasGlobals,
} from '@liveseam/runners';
import { coordinator, testFiles } from '@liveseam/runtime';
import { runningTool } from '../running-tool';
import { cannotAsk, idOfRunnersPath, type RunnerAdapter } from './adapter';

interface Mocha {
  files: string[];
  suite: { afterAll(hook: () => void): void };
  options: {
    file?: string | string[];
    delay?: boolean;
    isWorker?: boolean;
    parallel?: boolean;
    jobs?: number;
  };
  /** Set once the files have loaded, or are left to workers. */
  _lazyLoadFiles?: boolean;
  loadFilesAsync(): Promise<void>;
  run(this: Mocha, ...args: unknown[]): unknown;
}

type Emit = (this: unknown, event: string, ...args: unknown[]) => boolean;

const MAIN_MODULE = /[/\\]mocha[/\\]lib[/\\]mocha\.c?js$/;
const LOADS_ITS_FILES = /loadFiles(Async)? .*[/\\]mocha[/\\]lib[/\\]/;

let isAttached = false;
let running: Mocha | undefined;
/** The file that Mocha is loading. */
let current: string | undefined;
/** The same file, or undefined if the user has named it as a set-up file. */
let loading: string | undefined;
const afterFile: (() => void)[] = [];
let declared = { tests: false, hooks: false };

const isNamedAsSetUp = ({ options }: Mocha, id: string): boolean =>
  [options.file ?? []].flat().map(idOfRunnersPath).includes(id);

function startFile(path: string, mocha: Mocha): void {
  if (mocha !== running) testFiles.closeFiles();
  running = mocha;
  const id = idOfRunnersPath(path);
  loading = isNamedAsSetUp(mocha, id) ? undefined : id;
  declared = { tests: false, hooks: false };
  coordinator.moveTo((current = id));
}

function endFile(path: string, mocha: Mocha): void {
  running = mocha;
  const id = (current = idOfRunnersPath(path));
  for (const hook of afterFile.splice(0)) mocha.suite.afterAll(hook);
  current = loading = undefined;
  testFiles.fileLoaded(id, {
    isNamedAsSetUp: isNamedAsSetUp(mocha, id),
    // With --delay they may come later. With --parallel each file is a run of its own, which sets up no other.
    declaredTests: declared.tests || Boolean(mocha.options.delay || mocha.options.isWorker),
    declaredHooks: declared.hooks,
    searched: () => mocha.files.map(idOfRunnersPath),
  });
}

function listen(emit: Emit): Emit {
  return function (event, ...args) {
    if (isMochaRunning()) return emit.call(this, event, ...args);
    const [subject, path, mocha] = args as [object, string, Mocha | undefined];
    const isRootHook = /^(before|after)(All|Each)$/.test(event) && (this as { root?: boolean }).root;
    if (isRootHook && current !== undefined) noteRootHook(subject, current);
    if (event === 'suite' || event === 'test') declared.tests = true;
    // Not `afterAll`, which is also how we report unused mocks.
    else if (/^(beforeAll|beforeEach|afterEach)$/.test(event)) declared.hooks = true;
    // Mocha also sends these, without a file, to set up an interface.
    else if (event === 'pre-require' && path && mocha?.files) startFile(path, mocha);
    else if (event === 'post-require' && path && mocha?.files) endFile(path, mocha);
    return emit.call(this, event, ...args);
  };
}

/**
 * With `--parallel --jobs 1` Mocha starts no worker, and `run()` would load the files with `require()`, which cannot
 * wait for hoisted mocks. So load them first, as its command does without `--parallel`. The command awaits the result.
 */
function loadFilesForOneJob(prototype: Mocha): void {
  const { run } = prototype;
  prototype.run = function (...args) {
    const { parallel, jobs = Infinity } = this.options;
    const isCommandsRun = runningTool() === 'mocha' && !isMochaRunning();
    if (!isCommandsRun || !parallel || jobs > 1 || this._lazyLoadFiles) return run.apply(this, args);
    return this.loadFilesAsync().then(() => run.apply(this, args));
  };
}

/**
 * False unless Mocha is loading a file. Its interfaces name their hooks differently, and `exports` has no global ones.
 */
export const runAfterMochasFile = (callback: () => void): boolean =>
  current !== undefined && afterFile.push(callback) > 0;

/** False if Mocha is not running the tests. It makes its globals anew for each file, so they are wrapped each time. */
export function followMochasTests(): boolean {
  const isInUse = running !== undefined || (isAttached && isBelowLoadFiles());
  if (isInUse) wrapMochasGlobals();
  return isInUse;
}

/** Without our hooks, the runtime may start inside the first test file, after Mocha has announced it. */
function isBelowLoadFiles(): boolean {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = Infinity;
  try {
    return LOADS_ITS_FILES.test(String(new Error().stack));
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

const isRequiredByMocha = (id: string): boolean =>
  /[/\\]mocha[/\\]lib[/\\]/.test(require.cache[pathOf(id)]?.parent?.filename ?? '');

export const mocha: RunnerAdapter = {
  attach({ filename, exports }) {
    if (!MAIN_MODULE.test(filename)) return;
    const suite = (exports as { Suite?: { prototype: { emit?: Emit } } }).Suite?.prototype;
    if (!suite?.emit) throw cannotAsk('Mocha', 'events on its suites');
    suite.emit = listen(suite.emit);
    loadFilesForOneJob((exports as { prototype: Mocha }).prototype);
    const ids = new Map<string, string>();
    followMocha(exports as MochaExports, (path) => remember(ids, path, () => idOfRunnersPath(path)));
    isAttached = true;
  },

  isLoadingTestFile(id) {
    if (running) return id === loading;
    if (!isAttached) return undefined;
    const isFirstFile = isRequiredByMocha(id) && isBelowLoadFiles();
    if (isFirstFile) current = id;
    return isFirstFile;
  },
};
