// Runs in Babel's thread, or for a single job in a process of its own. Nothing here is shared with the tests:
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
import { ANSWER_DESCRIPTOR } from '../connection/own-process';
import { readFileSync, writeFileSync } from '../project/builtins';
import { nameBrokenModules } from './broken-modules';
import { jobs, type Jobs } from './jobs';
import { mayExhaustHeap, performWithLargeHeap } from './large-files';
import { startWatching } from './observe';
import { mirrorEnv } from './observe/env';
import { takeReads } from './observe/reads';
import { printWithoutCaller } from './output';
import { stayInStartFolder } from './working-folder';

function perform({ job, input, variables, argv }: JobMessage): JobOutcome {
  process.argv = argv;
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
    send((mayExhaustHeap(message) ? performWithLargeHeap : perform)(message)),
  );
  Atomics.add(signals, SIGNAL.started, 1);
  printWithoutCaller();
}

function answerParentProcess(): void {
  const { deserialize, serialize } = process.getBuiltinModule('node:v8');
  writeFileSync(ANSWER_DESCRIPTOR, serialize(perform(deserialize(readFileSync(0)) as JobMessage)));
  // A plugin's timer must not keep the parent waiting.
  process.exit(0);
}

// First, so that the caller hears of a mistake in what follows. No job is taken before this file has run.
if (!isMainThread) serve(workerData as ThreadData);
stayInStartFolder();
nameBrokenModules();
startWatching();
if (isMainThread) answerParentProcess();
