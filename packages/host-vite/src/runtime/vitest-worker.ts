// Vitest has no public way to tell a module which test file is running. This is the one file that reads its private
// state. There is none where another plugin loads a module in the server's own process.
import { codedError } from '@liveseam/protocol';
import type { AnyFunction } from '@liveseam/runtime';

/** A file, a suite or a test. A test has a result from the moment that it starts. */
export interface Task {
  type: string;
  name: string;
  file: Task;
  /** The block that it is in, if any. */
  suite?: Task;
  tasks?: Task[];
  concurrent?: boolean;
  result?: { state: string; errors?: { message?: string }[] };
}

/** Gathers what a file or a block declares. */
export interface Collector {
  type: 'collector';
  file: Task;
  /** Undefined for the file's own collector. */
  suite?: Task;
  tasks: (Collector | Task)[];
  /** Runs the block's body, then those of the blocks in it. */
  collect(file: Task): Promise<unknown>;
  /** Unlike the public hooks, one that is added in this way starts no automatic fixture. */
  on(
    hook: 'aroundAll' | 'aroundEach',
    callback: (run: () => Promise<void>, context: { task: Task }) => unknown,
  ): void;
}

interface WorkerState {
  current?: Task;
  metaEnv?: object;
  filepath?: string;
  evaluatedModules?: { getModuleById(id: string): { meta?: object } | undefined };
  config?: {
    name?: string;
    coverage?: { enabled?: boolean; provider?: string };
    clearMocks?: boolean;
    isolate?: boolean;
    browser?: { enabled?: boolean; isolate?: boolean };
  };
}

const workerState = (): WorkerState =>
  (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__ ?? {};

export const runningTestFile = (): string | undefined => workerState().filepath;

/** The running test file, as a tree of tasks. */
export const runningFileTask = (): Task | undefined => workerState().current?.file;

export const clearsBeforeEachTest = (): boolean => workerState().config?.clearMocks === true;

export const runningProject = (): string => workerState().config?.name ?? '';

/** Undefined while coverage is off. */
export function coverageProvider(): string | undefined {
  const { enabled, provider } = workerState().config?.coverage ?? {};
  return enabled ? provider : undefined;
}

/** Vitest compiles every `import.meta.env` into a read of this one object. */
export const isImportMetaEnv = (object: unknown): boolean => object === workerState().metaEnv;

/** Whether Vitest has left this module to Node's own loader. */
export const isExternalised = (id: string): boolean =>
  'externalize' in (workerState().evaluatedModules?.getModuleById(id)?.meta ?? {});

/** Without isolation, what a module does as it loads is kept for the test files after this one. */
export function isIsolated(): boolean {
  const { config } = workerState();
  return config?.isolate !== false && !(config?.browser?.enabled && config.browser.isolate === false);
}

/** Calls `around` in place of collecting each block that is declared below this one from now on. */
export function watchCollection(
  { tasks }: Collector,
  around: (collector: Collector, collect: () => Promise<unknown>) => Promise<unknown>,
): void {
  function watch(task: Collector | Task): void {
    if (!('collect' in task)) return;
    const { collect } = task;
    task.collect = (file) => around(task, () => collect.call(task, file));
    watchCollection(task, around);
  }
  const push = (task: Collector | Task): number => (watch(task), Array.prototype.push.call(tasks, task));
  Object.defineProperty(tasks, 'push', { value: push, configurable: true });
  // A helper may have declared some already.
  tasks.forEach(watch);
}

interface Fixture {
  value: unknown;
  scope: string;
  /** The fixture that this one overrides. */
  parent?: Fixture;
}

type Fixtures = { get(this: object, suite: unknown): Map<string, Fixture> };

const wrappedFixtures = new WeakSet<object>();

/** Has `wrap` replace the function of each fixture, when a test or a hook first looks its fixtures up. */
export function wrapFixtures(test: object, wrap: (fixture: AnyFunction, span: string) => AnyFunction): void {
  const key = Object.getOwnPropertySymbols(test).find(
    ({ description }) => description === 'kChainableContext',
  );
  const fixtures = key && (Reflect.get(test, key) as { getFixtures?(): object }).getFixtures?.();
  const prototype = fixtures && (Object.getPrototypeOf(fixtures) as Fixtures);
  if (!prototype?.get) {
    const problem = 'This version of Vitest does not show Liveseam its fixtures.';
    throw codedError('UNSUPPORTED', `${problem} Update Liveseam, or go back to an earlier Vitest.`);
  }
  if (wrappedFixtures.has(prototype)) return;
  wrappedFixtures.add(prototype);
  function wrapOne(fixture: Fixture | undefined): void {
    if (!fixture || wrappedFixtures.has(fixture)) return;
    wrappedFixtures.add(fixture);
    if (typeof fixture.value === 'function')
      fixture.value = wrap(fixture.value as AnyFunction, fixture.scope);
    wrapOne(fixture.parent);
  }
  const { get } = prototype;
  prototype.get = function (suite) {
    const found = get.call(this, suite);
    found.forEach(wrapOne);
    return found;
  };
}
