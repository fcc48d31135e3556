// Vitest has no public way to tell a module which test file is running. This is the one file that reads its private
// state. There is none where another plugin loads a module in the server's own process.

interface WorkerState {
  filepath?: string;
  evaluatedModules?: { getModuleById(id: string): { meta?: object } | undefined };
  config?: { isolate?: boolean; browser?: { enabled?: boolean; isolate?: boolean } };
}

const workerState = (): WorkerState =>
  (globalThis as { __vitest_worker__?: WorkerState }).__vitest_worker__ ?? {};

export const runningTestFile = (): string | undefined => workerState().filepath;

/** Whether Vitest has left this module to Node's own loader. */
export const isExternalised = (id: string): boolean =>
  'externalize' in (workerState().evaluatedModules?.getModuleById(id)?.meta ?? {});

/** Without isolation, what a module does as it loads is kept for the test files after this one. */
export function isIsolated(): boolean {
  const { config } = workerState();
  return config?.isolate !== false && !(config?.browser?.enabled && config.browser.isolate === false);
}
