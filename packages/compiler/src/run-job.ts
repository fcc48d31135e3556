// Gives work to Babel's thread, which starts with the first job. A run that finds everything in the cache starts none.
import { codedError } from '@liveseam/protocol';
import { readEntry, type Slot, slotFor, writeEntry } from './cache/entries';
import { InputChain, type Learnt, NO_INPUTS, noticeChangedVariables } from './cache/inputs';
import { BlockingWorker, fromPlainError, type Reply } from './connection';
import { flagsForBabel, runInOwnProcess, THREAD_FILE, variablesAtStart } from './connection/start-options';
import { basename, env, pathToFileURL, realPathOf } from './project/builtins';
import type { JobMessage, JobOutcome } from './project/request';
import type { Jobs } from './thread/jobs';

type Input<Name extends keyof Jobs> = Parameters<Jobs[Name]>[0];
type Result<Name extends keyof Jobs> = ReturnType<Jobs[Name]>;

// Taken now, before a test can change them.
const argv = [...process.argv];
const execArgv = [...process.execArgv];
const { NODE_OPTIONS } = env;

let thread: { worker: BlockingWorker; inputs: InputChain } | undefined;

function callBabel(message: JobMessage): [Reply<JobOutcome>, InputChain] {
  // A config runs once in a thread. If a test has changed a variable that the config read, it must run again, or the
  // result would depend on whether an earlier file had been in the cache.
  if (thread && !thread.inputs.variablesHold()) {
    thread.worker.end();
    thread = undefined;
  }
  if (!thread) {
    const flags = flagsForBabel(execArgv, NODE_OPTIONS);
    // Node cannot start a thread once a test has deleted the working directory.
    if (realPathOf('.') === undefined) {
      const answer = runInOwnProcess(message, flags);
      const stopped =
        'the working directory was deleted, and the process that ran in its place gave no answer';
      return [answer ? { answer } : { stopped }, new InputChain()];
    }
    const options = { execArgv: flags, env: variablesAtStart(env) };
    thread = { worker: new BlockingWorker(pathToFileURL(THREAD_FILE), options), inputs: new InputChain() };
  }
  return [thread.worker.call(message), thread.inputs];
}

export function runJob<Name extends keyof Jobs>(job: Name, input: Input<Name>): Learnt<Result<Name>> {
  const [reply, inputs] = callBabel({ job, input, variables: { ...env }, argv });
  if ('stopped' in reply) {
    thread = undefined;
    throw codedError(
      'COMPILER_STOPPED',
      `Babel's thread stopped before it had read ${input.file}: ${reply.stopped}. ` +
        `Check the Babel config and its plugins, or name the file in the "exclude" option of Liveseam's plugin.`,
    );
  }
  inputs.add(reply.answer.reads);
  if ('error' in reply.answer) throw fromPlainError(reply.answer.error);
  return { result: reply.answer.result as Result<Name>, inputs };
}

/**
 * The result in the slot, or else that of the job, which is then saved there. `dependsOnSourceAlone` tells the results
 * that any version of Babel would give, and which therefore stay valid whatever else changes.
 */
export function cachedJob<Name extends keyof Jobs>(
  slot: Slot,
  job: Name,
  input: Input<Name>,
  dependsOnSourceAlone?: (result: Result<Name>) => boolean,
): Result<Name> {
  const cached = readEntry<Result<Name>>(slot);
  if (cached) return cached.data;
  const { result, inputs } = runJob(job, input);
  writeEntry(slot, { data: result, code: '' }, dependsOnSourceAlone?.(result) ? NO_INPUTS : inputs.save());
  return result;
}

type HostRequest = { file: string; source: string };

/**
 * For a host that adds Babel plugins of its own. `jobFile` is a CommonJS module, whose `compile(request, tools)` is
 * called in Babel's thread. The request and the result must be plain data. The result is not cached.
 */
export const compileWith = <Request extends HostRequest, Output>(jobFile: string, request: Request): Output =>
  runJob('ofHost', { ...request, jobFile }).result as Output;

/** Like `compileWith`, but cached. The key is the request as JSON, so all that affects the result must show there. */
export function compileAndCacheWith<Request extends HostRequest, Output>(
  jobFile: string,
  request: Request,
): Output {
  const { file, source, ...settings } = request;
  noticeChangedVariables();
  const slot = slotFor(file, `${basename(jobFile)} ${JSON.stringify(settings)}`, source);
  return cachedJob(slot, 'ofHost', { ...request, jobFile }) as Output;
}
