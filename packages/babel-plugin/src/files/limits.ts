// The sources that Liveseam refuses.
import { codedError, hasCode } from '@liveseam/protocol';

const MAX_SOURCE_BYTES = 10 * 1024 * 1024;
const EXCLUDE_HINT = `Name it in the "exclude" option of Liveseam's plugin, and Liveseam will leave it alone.`;

/** Strings and regular expressions are matched too, so that what looks like a comment inside one is passed over. */
const TEXT_OR_COMMENT =
  /\/\/(?<line>.*)|\/\*(?<block>[^]*?)\*\/|(["'])(?:\\[^]|.)*?\3|`(?:\\[^]|[^])*?`|(?<=[(=,:] ?)\/(?:\\.|.)+?\//g;

/** `text` is what stands between the comment's delimiters. */
export const isOptOutComment = (text = ''): boolean => /^[\s*]*liveseam-ignore(?![\w-])/.test(text);

/** For a source that cannot be parsed here, or whose comments another compiler may drop before the plugin sees them. */
export function optsOut(source: string): boolean {
  for (const { groups } of source.includes('liveseam-ignore') ? source.matchAll(TEXT_OR_COMMENT) : [])
    if (isOptOutComment(groups!.line ?? groups!.block)) return true;
  return false;
}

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
