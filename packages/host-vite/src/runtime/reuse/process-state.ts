// The state of Node that a test file can change: globals, built-in modules, and `process` with its streams.
import type { EventEmitter } from 'node:events';
import { attempt, isObject, remember } from '@liveseam/protocol';
import type { AnyFunction, Bag } from '@liveseam/runtime';
import { type Baseline, type Place, valuePlace } from './baseline';
import { watchAccessors, watchObject, watchWithClasses } from './objects';

// Taken now, before a test can stub them.
const nodeProcess = process;
const { getBuiltinModule, cwd, chdir } = process;
const { eventNames, rawListeners, on, off, getMaxListeners, setMaxListeners } =
  getBuiltinModule('node:events').EventEmitter.prototype;

/** The names of the globals that may be read. Node's own `localStorage` prints a warning if it is. */
const globalNames = (): string[] =>
  Object.getOwnPropertyNames(globalThis).filter(
    (name) => name !== 'localStorage' || 'document' in globalThis,
  );

/**
 * Node loads many globals when they are first read, and that sets up others, such as the dispatcher of `fetch`. Those
 * must be there before the baseline is taken, or they would count as the first file's, and be removed.
 */
export function loadLazyGlobals(): void {
  for (const name of globalNames()) attempt(() => (globalThis as Bag)[name]);
}

const isMark = ({ entryType }: { entryType: string }): boolean =>
  entryType === 'mark' || entryType === 'measure';

/** `isRunners` picks Vitest's own API. It is not watched, since Chai's plugins add to it only once. */
export function watchGlobals(baseline: Baseline, isRunners: (value: unknown) => boolean): void {
  watchObject(baseline, globalThis, 'globalThis');
  for (const name of globalNames()) {
    const value = attempt(() => (globalThis as Bag)[name]);
    if (value !== globalThis && !isRunners(value) && !name.startsWith('__vitest'))
      watchWithClasses(baseline, value, name);
  }
  watchObject(baseline, globalThis.crypto?.subtle, 'crypto.subtle');
  const timeline = getBuiltinModule('node:perf_hooks').performance;
  const clear = (): void => (timeline.clearMarks(), timeline.clearMeasures());
  baseline.watch(valuePlace('the marks of performance', () => timeline.getEntries().some(isMark), clear));
}

/** Call it after `watchDom`. Many of these values, such as `origin`, come from the DOM, and go back with it. */
export const watchGlobalValues = (baseline: Baseline): void =>
  watchAccessors(baseline, globalThis, 'globalThis', globalNames());

interface Listening {
  event: string | symbol;
  listener: AnyFunction;
}

/** Each entry's value is the number of times that the listener has been added. */
function listenersOf(emitter: EventEmitter, name: string): Place<Listening> {
  const keys = new WeakMap<object, Map<string | symbol, Listening>>();
  return {
    nameOf: ({ event }) => `a listener for "${String(event)}" on ${name}`,
    read(visit) {
      for (const event of eventNames.call(emitter)) {
        const listeners = rawListeners.call(emitter, event) as AnyFunction[];
        for (const listener of new Set(listeners)) {
          const byEvent = remember(keys, listener, () => new Map<string | symbol, Listening>());
          const key = remember(byEvent, event, () => ({ event, listener }));
          visit(key, { value: listeners.filter((each) => each === listener).length });
        }
      }
    },
    write({ event, listener }, entry) {
      while (rawListeners.call(emitter, event).includes(listener)) off.call(emitter, event, listener);
      for (let count = 0; count < (entry?.value ?? 0); count++) on.call(emitter, event, listener);
    },
  };
}

export function watchProcess(baseline: Baseline): void {
  for (const key of ['env', 'argv', 'execArgv', 'versions', 'stdin', 'stdout', 'stderr'] as const)
    watchObject(baseline, nodeProcess[key], `process.${key}`);
  watchAccessors(baseline, nodeProcess, 'process', ['exitCode']);
  const { stdin, stdout, stderr } = nodeProcess;
  for (const [name, emitter] of Object.entries({ process: nodeProcess, stdin, stdout, stderr })) {
    baseline.watch(listenersOf(emitter, name));
    const setLimit = (limit: number): unknown => setMaxListeners.call(emitter, limit);
    baseline.watch(
      valuePlace(`the limit of listeners on ${name}`, () => getMaxListeners.call(emitter), setLimit),
    );
  }
  // There is no working directory if the file has deleted it.
  baseline.watch(valuePlace('the working directory', () => attempt(cwd)!, chdir));
}

/** Call it before anything is given the built-in module. Watching all of them would mean loading all of them. */
export function watchBuiltin(baseline: Baseline, id: string): void {
  const exports = getBuiltinModule(id);
  if (!isObject(exports)) return;
  watchWithClasses(baseline, exports, id);
  watchAccessors(baseline, exports, id, ['defaultMaxListeners', 'globalAgent']);
  if ('promises' in exports) watchObject(baseline, exports.promises, `${id}/promises`);
}
