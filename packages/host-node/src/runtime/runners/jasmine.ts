// Jasmine loads its requires, its helpers and its specs in the same way, and only the method that does so tells which.
// This is the one file that touches Jasmine's private API.
import { followJasmine, type JasmineEnv, wrapJasminesGlobals } from '@liveseam/runners';
import { coordinator, type Lifetime, testFiles } from '@liveseam/runtime';
import { connectedHooks } from '../connection';
import { cannotAsk, idOfRunnersPath, type RunnerAdapter } from './adapter';

type Hooks = Record<'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach', (hook: () => void) => void>;

interface Env extends JasmineEnv, Hooks {
  topSuite(): { children: { id: string }[] };
  setParallelLoadingState(state: string | undefined): void;
}

interface Jasmine {
  specFiles: string[];
  env: Env;
  loadSpecs(): Promise<void>;
}

interface ParallelWorker {
  envPromise_?: Promise<Env>;
  runSpecFile(path: string): void;
}

let isAttached = false;
let hasReachedSpecs = false;
let hasTriedToFollow = false;
let isWorker = false;
let loading: string | undefined;

const globalEnv = (): Env | undefined => (globalThis as { jasmine?: { getEnv?(): Env } }).jasmine?.getEnv?.();

/** Once it has reached its specs, a worker takes no reporter, no setting and no top-level `afterAll`. */
function configure(env: Env, change: () => void): void {
  if (isWorker) env.setParallelLoadingState(undefined);
  change();
  if (isWorker) env.setParallelLoadingState('specs');
}

/** False outside a worker of --parallel. A worker keeps a top-level hook, and runs it again after each later file. */
export function runAfterWorkersFile(callback: () => void): boolean {
  const env = isWorker ? globalEnv() : undefined;
  const pending = [callback];
  if (env) configure(env, () => env.afterAll(() => pending.pop()?.()));
  return env !== undefined;
}

function isRefused(change: () => void): boolean {
  try {
    change();
    return false;
  } catch {
    return true;
  }
}

/**
 * Without our hooks, the runtime may start inside a spec, when Jasmine's loop is under way. Results tell their files.
 */
export function followJasmineFromNow(): void {
  const env =
    isAttached && !hasTriedToFollow && !hasReachedSpecs && !connectedHooks() ? globalEnv() : undefined;
  if (!env) return;
  hasTriedToFollow = true;
  const follow = (): void => followJasmine(env, ({ filename }) => filename);
  // Only a worker refuses a reporter, and only inside a spec file a hook too. Else `runSpecFile` is yet to come.
  if (!isRefused(follow) || !isRefused(() => env.beforeEach(() => {}))) return;
  isWorker = true;
  configure(env, follow);
}

/** False if Jasmine is not running the tests, or has been told to make no globals. */
export function followJasminesTests(): boolean {
  const env = isAttached ? globalEnv() : undefined;
  // A worker may still be loading helpers, and then this is called again for its first file.
  if (env && (hasReachedSpecs || hasTriedToFollow)) configure(env, () => wrapJasminesGlobals(env));
  return env !== undefined;
}

function startFile(path: string): string {
  hasReachedSpecs = true;
  coordinator.moveTo((loading = idOfRunnersPath(path)));
  return loading;
}

/**
 * Jasmine gives a hook at the top of any file to the whole run, and tells its reporters nothing of it. It runs the
 * `before` hooks in order and the `after` hooks in reverse, so hooks of ours between the files' tell whose is next.
 * Returns the function to call as a spec starts, ahead of the helpers' hooks.
 */
function separateHelpersHooks(env: Env): () => void {
  let helpersHooks: Lifetime;
  const enterHelpersHooks = (): void => void (helpersHooks = coordinator.enter(undefined, 'hook', null));
  env.beforeEach(() => coordinator.exit(helpersHooks));
  env.afterEach(enterHelpersHooks);
  env.afterAll(() => void coordinator.moveTo(null));
  return enterHelpersHooks;
}

/** Has Jasmine load its specs one by one, to hear of the start and the end of each. */
function listenToSerialRun(prototype: Partial<Jasmine> | undefined): void {
  const loadSpecs = prototype?.loadSpecs;
  if (!loadSpecs) throw cannotAsk('Jasmine', 'loadSpecs()');
  prototype.loadSpecs = async function (this: Jasmine) {
    const searched = (): string[] => this.specFiles.map(idOfRunnersPath);
    const { env } = this;
    const filesById = new Map<string, string>();
    testFiles.closeFiles();
    const enterHelpersHooks = separateHelpersHooks(env);
    for (const path of this.specFiles) {
      const before = env.topSuite().children.length;
      const id = startFile(path);
      env.beforeAll(() => void coordinator.moveTo(id));
      await loadSpecs.call(Object.create(this, { specFiles: { value: [path] } }));
      loading = undefined;
      env.afterAll(() => void coordinator.moveTo(id));
      const declared = env.topSuite().children.slice(before);
      for (const child of declared) filesById.set(child.id, id);
      const declaredTests = declared.length > 0;
      testFiles.fileLoaded(id, { isNamedAsSetUp: false, declaredTests, declaredHooks: false, searched });
    }
    // Only now, since a helper may clear the reporters.
    followJasmine(env, ({ id }) => filesById.get(id));
    env.addReporter({ specStarted: enterHelpersHooks });
  };
}

function listenToWorker(prototype: Partial<ParallelWorker> | undefined): void {
  const runSpecFile = prototype?.runSpecFile;
  if (!runSpecFile) throw cannotAsk('Jasmine', 'runSpecFile()');
  prototype.runSpecFile = function (this: ParallelWorker, path) {
    if (!this.envPromise_) throw cannotAsk('Jasmine', 'envPromise_');
    const isFirst = !hasReachedSpecs;
    isWorker = true;
    testFiles.closeFiles();
    startFile(path);
    if (isFirst) void this.envPromise_.then((env) => configure(env, () => followJasmine(env, () => loading)));
    runSpecFile.call(this, path);
  };
}

export const jasmine: RunnerAdapter = {
  attach({ filename, exports }) {
    const part = /[/\\]jasmine[/\\]lib[/\\](jasmine|parallel_worker)\.js$/.exec(filename)?.[1];
    if (part === undefined) return;
    const { prototype } = exports as { prototype?: object };
    if (part === 'jasmine') listenToSerialRun(prototype);
    else listenToWorker(prototype);
    isAttached = true;
  },

  // Without our hooks, the runtime may start inside a spec, when Jasmine's loop is under way.
  isLoadingTestFile: (id) =>
    hasReachedSpecs || (isAttached && connectedHooks()) ? id === loading : undefined,
};
