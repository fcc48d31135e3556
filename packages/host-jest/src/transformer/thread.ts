// The thread in which an async transformer runs. See in-thread.ts.
import { pathToFileURL } from 'node:url';
import { workerData } from 'node:worker_threads';
import { codedError } from '@liveseam/protocol';
import type { Answer, Question, ThreadData } from './in-thread';
import { awaitKey, awaitOutput, instanceFrom, type Transformer, type TransformerModule } from './jest-types';

const { path, options, port, lock } = workerData as ThreadData;
let loading: Promise<Transformer> | undefined;

async function load(): Promise<Transformer> {
  const exports = (await import(pathToFileURL(path).href)) as TransformerModule;
  return instanceFrom(exports.default ?? exports, options);
}

async function resultOf(question: Question): Promise<unknown> {
  const users = await (loading ??= load());
  if (question.ask === 'canInstrument') return users.canInstrument;
  return (question.ask === 'key' ? awaitKey : awaitOutput)(users, question.args);
}

function send(answer: Answer): void {
  port.postMessage(answer);
  Atomics.store(lock, 0, 1);
  Atomics.notify(lock, 0);
}

const sendError = (thrown: unknown): void =>
  send({ error: thrown instanceof Error ? thrown : new Error(String(thrown)) });

port.on('message', (question: Question) =>
  resultOf(question)
    .then((result) => send({ result }))
    .catch(sendError),
);
// Whoever waits hears nothing of a thread that ends, and would wait for good.
process.on('uncaughtException', sendError);
process.exit = (code) => {
  throw codedError(
    'COMPILER_STOPPED',
    `The transformer ${path} called process.exit(${code}). Mend that, or use another.`,
  );
};
