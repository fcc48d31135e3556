// Makes Liveseam's errors: each has a code, and a stack that starts in the user's code.
import { codedError, type ErrorCode, nearest, quote } from '@liveseam/protocol';

/** The place where the user called the API. An error that is made later takes its stack from here. */
export type Site = Error;

export function callSite(): Site {
  const limit = Error.stackTraceLimit;
  // Raise the limit, or our own frames would push the user's out of the stack.
  Error.stackTraceLimit = limit + 15;
  const site = new Error();
  Error.stackTraceLimit = limit;
  return site;
}

/** The stack from the first frame that is not in our own file, in Node or in a package. */
function usersFrames(site: Site): string[] {
  const frames = (site.stack ?? '').split('\n').filter((line) => /:\d+:\d+\)?$/.test(line));
  const fileOf = (frame = ''): string => frame.replace(/^.*?[(@]|^\s*at (async )?|:\d+:\d+\)?$/g, '');
  const first = frames.findIndex(
    (frame) => fileOf(frame) !== fileOf(frames[0]) && !/\bnode:|[/\\]node_modules[/\\]/.test(frame),
  );
  return frames.slice(Math.max(first, 0));
}

export function failure(code: ErrorCode, problem: string, site: Site = callSite(), cause?: unknown): Error {
  const error = codedError(code, problem, cause);
  error.stack = [`Error: ${error.message}`, ...usersFrames(site)].join('\n');
  return error;
}

export function suggest(name: PropertyKey, candidates: Iterable<string>): string {
  const guess = nearest(String(name), candidates);
  return guess === undefined ? '' : ` Did you mean ${quote(guess)}?`;
}

export function checkOptionKeys(call: string, options: object, known: string[], hint = ''): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const problem = `${call} has no option ${quote(unknown)}.${suggest(unknown, known)} Its options are ${known.join(', ')}.`;
  throw failure('UNKNOWN_OPTION', problem + hint);
}
