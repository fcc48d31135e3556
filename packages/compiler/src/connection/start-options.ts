// How Babel's thread starts, or a process in its place. It must find packages as the tests do, but must run none of
// their preloads or loaders.
import { join } from '../project/builtins';
import type { Variables } from '../project/fingerprints';
import { cwd, distFolder, START_VALUE, START_VARIABLE } from '../project/project';
import type { JobMessage, JobOutcome } from '../project/request';

export const THREAD_FILE = join(distFolder, 'liveseam-compiler-thread.js');

/** A child process answers on this file descriptor, because a plugin may print to stdout. */
export const ANSWER_DESCRIPTOR = 3;

/** The flags that are passed on are those that change how modules resolve or load, or which warnings show. */
const KEPT_SWITCH =
  /^--(preserve-symlinks|no-warnings|no-deprecation|(no-)?(experimental-)?(require-module|strip-types|transform-types|detect-module))$/;
const KEPT_WITH_VALUE = /^(-C|--conditions|--disable-warning)$/;
const PRELOAD = /^(-r|--require|--import|--loader|--experimental-loader)$/;
/** Under Yarn's Plug'n'Play, no package resolves without its two preloads. */
const YARN_PRELOAD = /(^|[/\\])\.pnp\.(c?js|loader\.mjs)$/;

/** Node splits NODE_OPTIONS at spaces outside double quotes. */
const wordsIn = (options = ''): string[] =>
  (options.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/g) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/g, (_, quoted: string) => quoted.replace(/\\(.)/g, '$1')),
  );

export function flagsForBabel(execArgv: string[], nodeOptions: string | undefined): string[] {
  const words = [...wordsIn(nodeOptions), ...execArgv].flatMap(
    (word) => /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? word,
  );
  return words.flatMap((word, index) => {
    const value = words[index + 1] ?? '';
    if (KEPT_WITH_VALUE.test(word) || (PRELOAD.test(word) && YARN_PRELOAD.test(value))) return [word, value];
    return KEPT_SWITCH.test(word) ? [word] : [];
  });
}

/**
 * Leaves out the two variables that Node would act on as the thread starts, by running preloads and by measuring
 * coverage. The first job brings them back, so that a config can still read them.
 */
export function variablesAtStart(variables: Variables): Variables {
  const atStart: Variables = { ...variables, [START_VARIABLE]: START_VALUE };
  delete atStart.NODE_OPTIONS;
  delete atStart.NODE_V8_COVERAGE;
  return atStart;
}

/**
 * Runs one job in a child process, for the cases in which a thread will not do. Each such job has to load Babel anew.
 * Gives undefined if the process ends without an answer.
 */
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
