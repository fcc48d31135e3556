// The caller's end of Babel's thread. The caller blocks while Babel works, so it hears none of Node's events, not even
// the thread's `exit`. All that it must know comes through a port and shared memory.
import type { MessagePort, Worker, WorkerOptions } from 'node:worker_threads';
import { env, pathToFileURL, realPathOf } from '../project/builtins';
import { type JobMessage, type JobOutcome, SIGNAL, type Stopped } from './messages';
import { runInOwnProcess, THREAD_FILE } from './own-process';
import { flagsForBabel, variablesAtStart } from './start-options';

// Taken now, before a test can spy on them.
const threads = { ...process.getBuiltinModule('node:worker_threads') };
const execArgv = [...process.execArgv];
const { NODE_OPTIONS } = env;
const { nextTick } = process;
const { load, store, wait } = Atomics;
const { SharedArrayBuffer } = globalThis;
const THREAD_URL = pathToFileURL(THREAD_FILE);

/** How long a job may take before a second thread starts to watch the first. Few jobs are that slow. */
const PATIENCE_MS = 2000;
/** A thread that fails to start has nothing to tell us with. This allows a minute. */
const MOST_WAITS_FOR_START = 30;

/** A thread that runs out of memory is ended without running more code. Another one sees its port close. */
const WATCHER = `const { lifeline, signals } = require('node:worker_threads').workerData;
Atomics.add(signals, ${SIGNAL.started}, 1);
lifeline.on('message', () => {}).on('close', () => {
  Atomics.store(signals, ${SIGNAL.gone}, 1);
  Atomics.add(signals, ${SIGNAL.news}, 1);
  Atomics.notify(signals, ${SIGNAL.news});
});`;

/** Node announces a thread on the next tick. Under a test's fake timers, that would count as the test's own timer. */
function withRealTicks(start: () => Worker): Worker {
  const testsNextTick = process.nextTick;
  process.nextTick = nextTick;
  try {
    return start();
  } finally {
    process.nextTick = testsNextTick;
  }
}

/** What does the jobs. */
export interface Babel {
  /** Blocks until the job is done, or until what did it has stopped. */
  run(message: JobMessage): JobOutcome | Stopped;
}

/** Node cannot start a thread once a test has deleted the working directory. */
export const canStartThread = (): boolean => realPathOf('.') !== undefined;

export const babelWithoutThread: Babel = {
  run: (message) =>
    runInOwnProcess(message, flagsForBabel(execArgv, NODE_OPTIONS)) ?? {
      stopped: 'the working directory was deleted, and the process that ran in its place gave no answer',
    },
};

export class BabelThread implements Babel {
  private readonly signals = new Int32Array(new SharedArrayBuffer(Object.keys(SIGNAL).length * 4));
  private readonly jobs = new threads.MessageChannel();
  private readonly lifeline = new threads.MessageChannel();
  /** Babel's, and then the watcher. */
  private readonly workers: Worker[] = [];

  private startWorker(script: string | URL, data: Record<string, MessagePort>, options: WorkerOptions): void {
    const worker = withRealTicks(
      () =>
        new threads.Worker(script, {
          ...options,
          workerData: { ...data, signals: this.signals },
          transferList: Object.values(data),
          // Else Node would pipe them into the streams of the user's process.
          stdout: true,
          stderr: true,
        }),
    );
    const noteGone = (): void => void store(this.signals, SIGNAL.gone, 1);
    worker.on('error', noteGone).on('exit', noteGone).unref();
    this.workers.push(worker);
  }

  private startBabel(): void {
    this.startWorker(
      THREAD_URL,
      { port: this.jobs.port2, lifeline: this.lifeline.port2 },
      { execArgv: flagsForBabel(execArgv, NODE_OPTIONS), env: variablesAtStart(env) },
    );
  }

  private startWatcher(): void {
    this.startWorker(WATCHER, { lifeline: this.lifeline.port1 }, { eval: true, execArgv: [], env: {} });
  }

  private awaitOutcome(): JobOutcome | Stopped {
    const { signals, workers } = this;
    for (let waits = 0; ;) {
      const news = load(signals, SIGNAL.news);
      const isGone = load(signals, SIGNAL.gone) === 1;
      const received = threads.receiveMessageOnPort(this.jobs.port1);
      if (received) return received.message as JobOutcome | Stopped;
      if (isGone) return { stopped: 'it ended without a word, as it does when it runs out of memory' };
      if (wait(signals, SIGNAL.news, news, PATIENCE_MS) !== 'timed-out') continue;
      if (workers.length === 1) this.startWatcher();
      const isStarting = load(signals, SIGNAL.started) < workers.length;
      if (isStarting && ++waits > MOST_WAITS_FOR_START)
        return { stopped: 'it did not start within a minute' };
    }
  }

  run(message: JobMessage): JobOutcome | Stopped {
    try {
      if (this.workers.length === 0) this.startBabel();
      this.jobs.port1.postMessage(message);
      return this.awaitOutcome();
    } catch (error) {
      return { stopped: `Node could not run it (${(error as Error).message})` };
    }
  }

  end(): void {
    for (const worker of this.workers) void worker.terminate();
  }
}
