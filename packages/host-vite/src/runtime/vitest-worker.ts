// Vitest has no public way to tell a module which test file is running. This is the one file that reads its private
// state. There is none where another plugin loads a module in the server's own process.

/** A file, a suite or a test. A test has a result from the moment that it starts. */
export interface Task {
  type: string;
  file: Task;
  tasks?: Task[];
  result?: { state: string };
}

interface WorkerState {
  current?: Task;
  metaEnv?: object;
  filepath?: string;
  evaluatedModules?: { getModuleById(id: string): { meta?: object } | undefined };
  config?: { clearMocks?: boolean; isolate?: boolean; browser?: { enabled?: boolean; isolate?: boolean } };
}

const workerState = (): WorkerState =>
  (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__ ?? {};

export const runningTestFile = (): string | undefined => workerState().filepath;

/** The running test file, as a tree of tasks. */
export const runningFileTask = (): Task | undefined => workerState().current?.file;

export const clearsBeforeEachTest = (): boolean => workerState().config?.clearMocks === true;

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
