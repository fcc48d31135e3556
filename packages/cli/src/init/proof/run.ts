// Runs a command without a shell or a terminal, and leaves none of its processes behind.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import spawn from 'cross-spawn';
import type { CommandLine } from './command-line';

export interface Outcome {
  hasPassed: boolean;
  stdout: string;
  output: string;
}

/** Whether the system has process groups, by which a process and its children can be stopped at once. */
const HAS_GROUPS = process.platform !== 'win32';
const MINUTES = 5;

function stop({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (HAS_GROUPS) process.kill(-pid, 'SIGKILL');
    else spawn.sync('taskkill', ['/pid', String(pid), '/t', '/f']);
  } catch {
    // The process has ended already.
  }
}

/** Rejects if the signal is aborted. */
export async function run({ words, cwd, env }: CommandLine, signal: AbortSignal): Promise<Outcome> {
  signal.throwIfAborted();
  const [program, ...args] = words;
  const child = spawn(program!, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], detached: HAS_GROUPS });
  let [stdout, output] = ['', ''];
  child.stdout!.setEncoding('utf8').on('data', (chunk: string) => {
    stdout += chunk;
    output += chunk;
  });
  child.stderr!.setEncoding('utf8').on('data', (chunk: string) => (output += chunk));
  const end = (): void => stop(child);
  const timer = setTimeout(() => {
    output += `\nThe runner did not end within ${MINUTES} minutes, and was stopped.`;
    end();
  }, MINUTES * 60_000);
  signal.addEventListener('abort', end);
  // A server that the runner has left running would keep the pipes open.
  if (HAS_GROUPS) child.on('exit', end);

  const [status] = await once(child, 'close').catch((error: Error) => {
    output += `${program} could not be started: ${error.message}`;
    return [];
  });
  clearTimeout(timer);
  signal.removeEventListener('abort', end);
  signal.throwIfAborted();
  return { hasPassed: status === 0, stdout, output: stripVTControlCharacters(output) };
}
