// Runs in Babel's thread, or for one very large file in a process of its own. Nothing here is shared with the tests:
// not a module, not `node:fs`, not `process.env`.
import { isMainThread, workerData } from 'node:worker_threads';
import {
  type JobMessage,
  type JobOutcome,
  SIGNAL,
  type Stopped,
  type ThreadData,
  toPlainError,
} from '../connection/messages';
import { jobs, type Jobs } from './jobs';
import { startWatching } from './observe';
import { mirrorEnv } from './observe/env';
import { takeReads } from './observe/reads';
import { printWithoutCaller } from './output';
import { answerParentProcess, mayExhaustHeap, performInOwnProcess } from './own-process';

function perform({ job, input, variables }: JobMessage): JobOutcome {
  mirrorEnv(variables);
  try {
    const result = (jobs[job as keyof Jobs] as (input: unknown) => unknown)(input);
    return { result, reads: takeReads() };
  } catch (error) {
    return { error: toPlainError(error), reads: takeReads() };
  }
}

function serve({ port, signals }: ThreadData): void {
  function send(message: JobOutcome | Stopped): void {
    port.postMessage(message);
    Atomics.add(signals, SIGNAL.news, 1);
    Atomics.notify(signals, SIGNAL.news);
  }
  // The caller takes the first reason that it gets.
  process.on('uncaughtException', (error) => {
    send({ stopped: `a config or a plugin threw outside its work, with ${toPlainError(error).stack}` });
    process.exit(1);
  });
  process.on('exit', (code) => send({ stopped: `a config or a plugin called process.exit(${code})` }));
  port.on('message', (message: JobMessage) =>
    send((mayExhaustHeap(message) ? performInOwnProcess : perform)(message)),
  );
  Atomics.add(signals, SIGNAL.started, 1);
  printWithoutCaller();
}

if (isMainThread) {
  startWatching();
  answerParentProcess(perform);
} else {
  serve(workerData as ThreadData);
  startWatching();
}
