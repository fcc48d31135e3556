// The one way to call another thread and block until it answers. It serves Babel's thread, the thread of an async Jest
// transformer, and Node's hooks thread. A blocked caller gets none of Node's events, not even a worker's `exit`, so all
// that it must know arrives through a message port and shared memory.
import type { MessagePort, Worker, WorkerOptions } from 'node:worker_threads';
import { toPlainError } from './plain-errors';

// Taken now, before a test can stub them.
const threads = { ...process.getBuiltinModule('node:worker_threads') };
const { writeSync } = process.getBuiltinModule('node:fs');
const { nextTick } = process;
const { add, load, notify, store, wait } = Atomics;
const { SharedArrayBuffer } = globalThis;

/** One end of a connection between two threads. Each end has its own port, and the two share `signals`. */
export interface Line {
  port: MessagePort;
  signals: Int32Array;
}

/** `stopped` says why there will be no answer, in words that can follow a colon in an error message. */
export type Reply<Answer> = { answer: Answer } | { stopped: string };

/** The index in `signals` of a counter, which goes up whenever the caller should wake. */
const NEWS = 0;
/** The index of a flag, which is set once the answering thread has ended. */
const ENDED = 1;
/** The index of a flag, which is set once a call has timed out. */
const TIMED_OUT = 2;

const WAIT_MS = 2000;
/** Ten minutes in all. That is far more than the largest file needs, but ends a call that would hang. */
const MOST_WAITS = 300;

export function openLine(): [caller: Line, answerer: Line] {
  const { port1, port2 } = new threads.MessageChannel();
  const signals = new Int32Array(new SharedArrayBuffer(3 * Int32Array.BYTES_PER_ELEMENT));
  return [
    { port: port1, signals },
    { port: port2, signals },
  ];
}

/**
 * `onSlow` is called every two seconds while there is no answer. After one call has timed out, every later call on the
 * line fails at once, since it could take the late answer for its own.
 */
export function callAndWait<Answer>(
  { port, signals }: Line,
  request: unknown,
  onSlow?: () => void,
): Reply<Answer> {
  port.postMessage(request);
  for (let waits = 0; !load(signals, TIMED_OUT);) {
    // Both are read before the port, so that a message which arrives in between is not missed.
    const [news, hasEnded] = [load(signals, NEWS), load(signals, ENDED)];
    const received = threads.receiveMessageOnPort(port);
    if (received) return received.message as Reply<Answer>;
    if (hasEnded) return { stopped: 'it ended without a word, as it does when it runs out of memory' };
    if (wait(signals, NEWS, news, WAIT_MS) !== 'timed-out') continue;
    if (++waits < MOST_WAITS) onSlow?.();
    else store(signals, TIMED_OUT, 1);
  }
  return { stopped: 'it gave no answer in ten minutes' };
}

function send({ port, signals }: Line, reply: Reply<unknown>): void {
  port.postMessage(reply);
  add(signals, NEWS, 1);
  notify(signals, NEWS);
}

/** `answer` may be async. It must not throw, so an error has to be part of what it returns. */
export function answerCalls<Request>(line: Line, answer: (request: Request) => unknown): void {
  line.port.on('message', async (request: Request) => send(line, { answer: await answer(request) }));
}

/**
 * A thread that runs out of memory is ended without running any more code, so it cannot tell its caller. This script
 * runs in a second thread, and sees the first one's `lifeline` port close.
 */
const watcherScript = (): string => `const { lifeline, signals } = require('node:worker_threads').workerData;
lifeline.on('message', () => {}).on('close', () => {
  Atomics.store(signals, ${ENDED}, 1);
  Atomics.add(signals, ${NEWS}, 1);
  Atomics.notify(signals, ${NEWS});
});`;

/** A worker thread that starts with the first call. Its script must call `serveCaller`. It keeps no process alive. */
export class BlockingWorker {
  private readonly lines = openLine();
  /** Carries no messages. Node closes it when the worker ends, for whatever reason. */
  private readonly lifeline = new threads.MessageChannel();
  /** The worker itself, and then its watcher. */
  private readonly workers: Worker[] = [];

  constructor(
    private readonly script: string | URL,
    private readonly options: WorkerOptions = {},
  ) {}

  private start(script: string | URL, ports: Record<string, MessagePort>, options: WorkerOptions): void {
    const { signals } = this.lines[1];
    const noteEnd = (): void => void store(signals, ENDED, 1);
    // Node announces a new thread on the next tick. A test's fake timers would count that tick as the test's own.
    const testsNextTick = process.nextTick;
    process.nextTick = nextTick;
    try {
      const data = { workerData: { ...ports, signals }, transferList: Object.values(ports) };
      // Without `stdout` and `stderr`, Node would pipe the worker's streams into those of the user's process.
      const worker = new threads.Worker(script, { ...options, ...data, stdout: true, stderr: true });
      worker.on('error', noteEnd).on('exit', noteEnd).unref();
      this.workers.push(worker);
    } finally {
      process.nextTick = testsNextTick;
    }
  }

  /** Once a reply says `stopped`, the worker has been ended, and the next call needs a new one. */
  call<Answer>(request: unknown): Reply<Answer> {
    const { lines, lifeline, workers } = this;
    let reply: Reply<Answer>;
    try {
      if (workers.length === 0)
        this.start(this.script, { port: lines[1].port, lifeline: lifeline.port2 }, this.options);
      // Few calls are slow, so most runs never pay for the watcher.
      reply = callAndWait(lines[0], request, () => {
        if (workers.length === 1)
          this.start(watcherScript(), { lifeline: lifeline.port1 }, { eval: true, execArgv: [], env: {} });
      });
    } catch (error) {
      reply = { stopped: `Node could not run it (${(error as Error).message})` };
    }
    if ('stopped' in reply) this.end();
    return reply;
  }

  end(): void {
    for (const worker of this.workers) void worker.terminate();
  }
}

/**
 * Node passes a worker's output through the thread that started it. That thread is blocked, and the process may end
 * before it gets to print a plugin's warning. So the worker writes to the file descriptor itself.
 */
function writeDirectly(stream: NodeJS.WriteStream, descriptor: number): void {
  stream.write = (chunk: string | Uint8Array, ...more: unknown[]): boolean => {
    for (let rest = Buffer.from(chunk); rest.length > 0;) {
      try {
        rest = rest.subarray(writeSync(descriptor, rest));
      } catch (error) {
        // EAGAIN means a full pipe, which will take more soon. After any other error, no one is reading.
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') break;
      }
    }
    const callback = more.at(-1);
    if (typeof callback === 'function') process.nextTick(callback);
    return true;
  };
}

/** For the script of a `BlockingWorker`: answers its calls, and tells the caller why if the thread ends. */
export function serveCaller<Request>(answer: (request: Request) => unknown): void {
  const line = threads.workerData as Line;
  // An uncaught error sends both messages, and the caller reads only the first.
  process.on('uncaughtException', (error) => {
    send(line, { stopped: `code in it threw an uncaught error, ${toPlainError(error).stack}` });
    process.exit(1);
  });
  process.on('exit', (code) => send(line, { stopped: `code in it called process.exit(${code})` }));
  answerCalls(line, answer);
  writeDirectly(process.stdout, 1);
  writeDirectly(process.stderr, 2);
}
