// The sources that Liveseam does not compile: those that opt out with a comment, and those that are too much for Babel.
import { codedError, hasCode } from '@liveseam/protocol';

const MAX_SOURCE_BYTES = 10 * 1024 * 1024;
const EXCLUDE_HINT = `Name it in the "exclude" option of Liveseam's plugin, and Liveseam will leave it alone.`;

/** Also matches strings and regular expressions, so that text inside them is not mistaken for a comment. */
const TEXT_OR_COMMENT =
  /\/\/(?<line>.*)|\/\*(?<block>[^]*?)\*\/|(["'])(?:\\[^]|.)*?\3|`(?:\\[^]|[^])*?`|(?<=[(=,:] ?)\/(?:\\.|.)+?\//g;

/** `text` is what stands between the comment's delimiters. */
export const isOptOutComment = (text = ''): boolean => /^[\s*]*liveseam-ignore(?![\w-])/.test(text);

/**
 * Looks for a `liveseam-ignore` comment without parsing. This is for a source that cannot be parsed here, or whose
 * comments another compiler may drop before the plugin sees them.
 */
export function optsOut(source: string): boolean {
  for (const { groups } of source.includes('liveseam-ignore') ? source.matchAll(TEXT_OR_COMMENT) : [])
    if (isOptOutComment(groups!.line ?? groups!.block)) return true;
  return false;
}

/** A UTF-16 code unit takes at most three bytes in UTF-8, so most sources need no count of their bytes. */
export const isTooLarge = (source: string): boolean =>
  source.length * 3 > MAX_SOURCE_BYTES && Buffer.byteLength(source) > MAX_SOURCE_BYTES;

export const fileTooLarge = (file: string, limit = 'the 10 MB that Liveseam compiles'): Error =>
  codedError('FILE_TOO_LARGE', `${file} is larger than ${limit}. ${EXCLUDE_HINT}`);

export const isOverLimit = (error: unknown): boolean => hasCode(error, 'FILE_TOO_LARGE', 'FILE_TOO_DEEP');

// `instanceof RangeError` would not do, because under Jest errors come from more than one realm.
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
