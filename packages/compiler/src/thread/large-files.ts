// `--max-old-space-size` binds every thread of a process, and a test's limit may be far below what Babel needs for a
// large file. So a source that may not fit is compiled in a process of its own.
import { fileTooLarge } from '@liveseam/babel-plugin/files';
import { type JobMessage, type JobOutcome, toPlainError } from '../connection/messages';
import { runInOwnProcess } from '../connection/own-process';
import { mergeReads, takeReads } from './observe/reads';

/** Babel's heap for each character of the densest code, with a margin. */
const BYTES_PER_CHARACTER = 500;
const ALWAYS_FITS = 100_000;
/** V8 counts this much as available, but a syntax tree does not stay in it. */
const YOUNG_BYTES = 192 * 1024 * 1024;
const HEAP_MB = 4096;

export function mayExhaustHeap({ input: { source = '' } }: JobMessage): boolean {
  if (source.length <= ALWAYS_FITS) return false;
  const available = process.getBuiltinModule('node:v8').getHeapStatistics().total_available_size;
  return source.length * BYTES_PER_CHARACTER > available - YOUNG_BYTES;
}

export function performWithLargeHeap(message: JobMessage): JobOutcome {
  const outcome = runInOwnProcess(message, [`--max-old-space-size=${HEAP_MB}`, ...process.execArgv]);
  if (outcome) return { ...outcome, reads: mergeReads(outcome.reads) };
  const error = toPlainError(fileTooLarge(message.input.file, 'Babel has the memory for'));
  return { error, reads: takeReads() };
}
