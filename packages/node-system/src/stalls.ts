// Fails a wait for a promise that can never settle, such as that of a mock's factory. There are two proofs of that. One
// is an empty event loop. The other serves where something keeps the process alive, such as a worker's channel to its
// runner: the garbage collector has taken the promise, so no code can resolve it. Without proof, a promise may only be
// slow, so it gets a long time limit.
import type { System } from '@liveseam/runtime';
import { warn } from './warn';

// Taken now, before a test can spy on them or fake them.
const { getBuiltinModule } = process;
const nodeProcess = process;
const listen = process.on.bind(process);
const stopListening = process.off.bind(process);
const { clearTimeout, setImmediate, setTimeout } = getBuiltinModule('node:timers');

/** In milliseconds. Each check waits twice as long as the one before, so these come after 1, 31 and 255 seconds. */
const FIRST_DELAY = 1000;
const WARNING_DELAY = 16_000;
const LAST_DELAY = 128_000;

interface Wait {
  /** Only the promise holds this callback strongly. If it has been collected, so has the promise. */
  onSettled: WeakRef<object>;
  errorFor: Parameters<System['failIfStalled']>[1];
  reject(error: Error): void;
  timer?: NodeJS.Timeout;
}

const waits = new Set<Wait>();
const { Bun: bun } = globalThis as { Bun?: { gc(isSync: boolean): void } };
let collector: (() => void) | undefined = bun ? () => bun.gc(true) : globalThis.gc;

/** Node gives `gc` only to a context that is made while `--expose-gc` is on. Deno ignores that flag, and gives none. */
function borrowCollector(): () => void {
  const { setFlagsFromString } = getBuiltinModule('node:v8');
  setFlagsFromString('--expose-gc');
  const gc = getBuiltinModule('node:vm').runInNewContext('globalThis.gc') as (() => void) | undefined;
  setFlagsFromString('--no-expose-gc');
  return gc ?? (() => {});
}

function isUnreachable({ onSettled }: Wait): boolean {
  (collector ??= borrowCollector())();
  return onSettled.deref() === undefined;
}

function stopWatching(wait: Wait): void {
  clearTimeout(wait.timer);
  waits.delete(wait);
  if (waits.size > 0) return;
  stopListening('beforeExit', onEmptyLoop);
  stopListening('exit', failUnreachableWaits);
}

function fail(wait: Wait, state = 'never settled'): Error {
  const error = wait.errorFor(state);
  stopWatching(wait);
  wait.reject(error);
  return error;
}

/** Prints the error and sets the exit code, because the runner may have finished and would then report nothing. */
function failProcess(error: Error): void {
  warn(error.stack!);
  nodeProcess.exitCode ||= 1;
}

function onEmptyLoop(): void {
  // The process is failed in the last "exit" listener, since Mocha sets the exit code in an earlier one.
  for (const error of [...waits].map((wait) => fail(wait))) listen('exit', () => failProcess(error));
  // Keeps the process going, for a runner that has more files to run.
  setImmediate(() => {});
}

/** For the end of a run that does not wait for the event loop to be empty. */
export function failUnreachableWaits(): void {
  for (const wait of waits) if (isUnreachable(wait)) failProcess(fail(wait));
}

function checkAfter(delay: number, wait: Wait): void {
  wait.timer = setTimeout(() => {
    if (isUnreachable(wait)) return fail(wait);
    if (delay === LAST_DELAY) return fail(wait, 'has not settled in four minutes');
    if (delay === WARNING_DELAY) warn(wait.errorFor('has still not settled').stack!);
    return checkAfter(2 * delay, wait);
  }, delay).unref();
}

function watch(wait: Wait): Wait {
  if (waits.size === 0) {
    listen('beforeExit', onEmptyLoop);
    listen('exit', failUnreachableWaits);
  }
  waits.add(wait);
  checkAfter(FIRST_DELAY, wait);
  return wait;
}

export const failIfStalled: System['failIfStalled'] = (promise, errorFor) =>
  new Promise((resolve, reject) => {
    const onSettled = (): void => stopWatching(wait);
    const wait = watch({ onSettled: new WeakRef(onSettled), errorFor, reject });
    promise.finally(onSettled).then(resolve, reject);
  });
