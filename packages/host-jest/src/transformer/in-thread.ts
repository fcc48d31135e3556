// Jest asks for a file at once because our transformer can answer at once, even if the user's cannot. So an async one
// runs in a thread, for which we can wait.
import { join } from 'node:path';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { type Arguments, type Output, type Transformer, withOptions } from './jest-types';

export interface ThreadData {
  path: string;
  options: unknown;
  port: MessagePort;
  /** Set to 1 once the answer is on the port. */
  lock: Int32Array;
}

export type Question = { ask: 'canInstrument' } | { ask: 'key' | 'output'; args: Arguments };
export type Answer = { result: unknown } | { error: Error };

export function startInThread(path: string, options: unknown): Transformer {
  const { port1, port2: port } = new MessageChannel();
  const lock = new Int32Array(new SharedArrayBuffer(4));
  const workerData: ThreadData = { path, options, port, lock };
  new Worker(join(__dirname, 'liveseam-jest-thread.js'), { workerData, transferList: [port] }).unref();

  function answerTo(question: Question): unknown {
    port1.postMessage(question);
    Atomics.wait(lock, 0, 0);
    const answer = receiveMessageOnPort(port1)!.message as Answer;
    Atomics.store(lock, 0, 0);
    if ('error' in answer) throw answer.error;
    return answer.result;
  }

  /** `cacheFS` holds every file that Jest has read, and would be copied for each. */
  const portable = (args: Arguments): Arguments => withOptions(args, { cacheFS: new Map() });

  return {
    canInstrument: answerTo({ ask: 'canInstrument' }) as boolean | undefined,
    getCacheKey: (...args) => answerTo({ ask: 'key', args: portable(args) }) as string,
    process: (...args) => answerTo({ ask: 'output', args: portable(args) }) as Output,
  };
}
