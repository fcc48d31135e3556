// Jasmine loads its requires, its helpers and its specs in the same way, and only the method that does so tells which.
// This is the one file that touches Jasmine's private API.
import { connectedHooks } from '../connection';
import { cannotAsk, type RunnerAdapter, type RunnerEvents } from './adapter';
import { idOfRunnersPath } from './paths';

interface Jasmine {
  specFiles: string[];
  env: { topSuite(): { children: unknown[] } };
  loadSpecs(): Promise<void>;
}

interface ParallelWorker {
  runSpecFile(path: string): void;
}

let isAttached = false;
let hasReachedSpecs = false;
let isWorker = false;
let loading: string | undefined;

/** A worker of --parallel refuses an `afterAll` outside a suite. */
export const isJasminesWorker = (): boolean => isWorker;

function startFile(path: string): void {
  hasReachedSpecs = true;
  loading = idOfRunnersPath(path);
}

/** Has Jasmine load its specs one by one, to hear of the start and the end of each. */
function listenToSerialRun(prototype: Partial<Jasmine> | undefined, events: RunnerEvents): void {
  const loadSpecs = prototype?.loadSpecs;
  if (!loadSpecs) throw cannotAsk('Jasmine', 'loadSpecs()');
  prototype.loadSpecs = async function (this: Jasmine) {
    const searched = this.specFiles;
    const countDeclared = (): number => this.env.topSuite().children.length;
    events.runStarted();
    for (const path of searched) {
      const before = countDeclared();
      startFile(path);
      await loadSpecs.call(Object.create(this, { specFiles: { value: [path] } }));
      loading = undefined;
      const declaredTests = countDeclared() > before;
      events.fileLoaded({ path, isNamedAsSetUp: false, declaredTests, declaredHooks: false, searched });
    }
  };
}

function listenToWorker(prototype: Partial<ParallelWorker> | undefined): void {
  const runSpecFile = prototype?.runSpecFile;
  if (!runSpecFile) throw cannotAsk('Jasmine', 'runSpecFile()');
  prototype.runSpecFile = function (path) {
    isWorker = true;
    startFile(path);
    runSpecFile.call(this, path);
  };
}

export const jasmine: RunnerAdapter = {
  attach({ filename, exports }, events) {
    const part = /[/\\]jasmine[/\\]lib[/\\](jasmine|parallel_worker)\.js$/.exec(filename)?.[1];
    if (part === undefined) return;
    const { prototype } = exports as { prototype?: object };
    if (part === 'jasmine') listenToSerialRun(prototype, events);
    else listenToWorker(prototype);
    isAttached = true;
  },

  // Without our hooks, the runtime may start inside a spec, when Jasmine's loop is under way.
  isLoadingTestFile: (id) =>
    hasReachedSpecs || (isAttached && connectedHooks()) ? id === loading : undefined,
};
