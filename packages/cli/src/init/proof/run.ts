// Runs a command without a shell or a terminal, and leaves none of its processes behind.
import type { ChildProcess } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import spawn from 'cross-spawn';
import type { CommandLine } from './command-line';

export interface Outcome {
  hasPassed: boolean;
  stdout: string;
  output: string;
}

const HAS_PROCESS_GROUPS = process.platform !== 'win32';
const MINUTES = 5;

function stop({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (HAS_PROCESS_GROUPS) process.kill(-pid, 'SIGKILL');
    else spawn.sync('taskkill', ['/pid', String(pid), '/t', '/f']);
  } catch {
    // It has ended already.
  }
}

export function run(
  { words: [program, ...args], cwd, env }: CommandLine,
  signal: AbortSignal,
): Promise<Outcome> {
  signal.throwIfAborted();
  const child = spawn(program!, args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: HAS_PROCESS_GROUPS,
  });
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
  if (HAS_PROCESS_GROUPS) child.on('exit', end);

  return new Promise<Outcome>((resolve, reject) => {
    const finish = (hasPassed: boolean): void =>
      signal.aborted
        ? reject(signal.reason as Error)
        : resolve({
            hasPassed,
            stdout: stripVTControlCharacters(stdout),
            output: stripVTControlCharacters(output),
          });
    child.on('close', (status) => finish(status === 0));
    child.on('error', (error) => {
      output += `${program} could not be started: ${error.message}`;
      finish(false);
    });
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener('abort', end);
  });
}
