// The sources that Liveseam refuses.
import { codedError, hasCode } from '@liveseam/protocol';

const MAX_SOURCE_BYTES = 10 * 1024 * 1024;
const EXCLUDE_HINT = `Name it in the "exclude" option of Liveseam's plugin, and Liveseam will leave it alone.`;

/** For a source that has not been parsed, so it also matches in a string. */
export const seemsToOptOut = (source: string): boolean => /\/[/*][\s*]*liveseam-ignore(?![\w-])/.test(source);

/** For a source whose comments another compiler may drop before the plugin sees them. */
export const optsOut = (source: string): boolean => /^\s*\/[/*][\s*]*liveseam-ignore(?![\w-])/m.test(source);

export const isTooLarge = (source: string): boolean =>
  source.length * 3 > MAX_SOURCE_BYTES && Buffer.byteLength(source) > MAX_SOURCE_BYTES;

export const fileTooLarge = (file: string, limit = 'the 10 MB that Liveseam compiles'): Error =>
  codedError('FILE_TOO_LARGE', `${file} is larger than ${limit}. ${EXCLUDE_HINT}`);

export const isOverLimit = (error: unknown): boolean => hasCode(error, 'FILE_TOO_LARGE', 'FILE_TOO_DEEP');

// By name: under Jest, errors come from more than one realm.
const isStackOverflow = ({ name, message }: Error): boolean =>
  name === 'RangeError' && message.includes('Maximum call stack size exceeded');

/** Runs Babel's work on a file, and explains it if the stack overflows. */
export function withinStack<Result>(file: string, work: () => Result, moreAdvice = ''): Result {
  try {
    return work();
  } catch (error) {
    if (!error || !isStackOverflow(error as Error)) throw error;
    const message = `${file} is nested too deeply for Babel. ${EXCLUDE_HINT}${moreAdvice}`;
    throw codedError('FILE_TOO_DEEP', message);
  }
}
