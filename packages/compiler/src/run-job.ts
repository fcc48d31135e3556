// Gives work to Babel's thread, which starts with the first job. A run that finds all in the cache never comes here.
import { codedError } from '@liveseam/protocol';
import { InputChain, type Learnt } from './cache/inputs';
import { type Babel, BabelThread, babelWithoutThread, canStartThread } from './connection/babel-thread';
import { fromPlainError } from './connection/messages';
import { env } from './project/builtins';
import type { Jobs } from './thread/jobs';

const argv = [...process.argv];

let current: { babel: BabelThread; inputs: InputChain } | undefined;

function endThread(): void {
  current?.babel.end();
  current = undefined;
}

function babelForNextJob(): { babel: Babel; inputs: InputChain } {
  // A config runs once in a thread, and would go by a variable's old value only in runs that had compiled earlier.
  if (current && !current.inputs.variablesHold()) endThread();
  if (!current && !canStartThread()) return { babel: babelWithoutThread, inputs: new InputChain() };
  return (current ??= { babel: new BabelThread(), inputs: new InputChain() });
}

export function runJob<Name extends keyof Jobs>(
  job: Name,
  input: Parameters<Jobs[Name]>[0],
): Learnt<ReturnType<Jobs[Name]>> {
  const { babel, inputs } = babelForNextJob();
  const outcome = babel.run({ job, input, variables: { ...env }, argv });
  if ('stopped' in outcome) {
    endThread();
    throw codedError(
      'COMPILER_STOPPED',
      `Babel's thread stopped before it had read ${input.file}: ${outcome.stopped}. ` +
        `Check the Babel config and its plugins, or name the file in the "exclude" option of Liveseam's plugin.`,
    );
  }
  inputs.add(outcome.reads);
  if ('error' in outcome) throw fromPlainError(outcome.error);
  return { result: outcome.result as ReturnType<Jobs[Name]>, inputs };
}
