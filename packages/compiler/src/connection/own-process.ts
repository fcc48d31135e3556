// Runs one job in a process of its own, where a thread will not do. Each such job pays for loading Babel.
import { join } from '../project/builtins';
import { cwd, distFolder } from '../project/project';
import type { JobMessage, JobOutcome } from './messages';
import { variablesAtStart } from './start-options';

export const THREAD_FILE = join(distFolder, 'liveseam-compiler-thread.js');

/** The answer has a descriptor to itself, since a plugin may print. */
export const ANSWER_DESCRIPTOR = 3;

/** Gives nothing if the process ends without an answer. */
export function runInOwnProcess(message: JobMessage, flags: string[]): JobOutcome | undefined {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { deserialize, serialize } = process.getBuiltinModule('node:v8');
  const { output } = spawnSync(process.execPath, [...flags, THREAD_FILE], {
    cwd,
    env: variablesAtStart(message.variables),
    input: serialize(message),
    stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
    maxBuffer: Infinity,
  });
  const answer = output?.[ANSWER_DESCRIPTOR];
  return answer?.length ? (deserialize(answer) as JobOutcome) : undefined;
}
