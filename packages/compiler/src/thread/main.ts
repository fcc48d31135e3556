// Runs in Babel's thread, or for a single job in a process of its own. Nothing here is shared with the tests:
// not a module, not `node:fs`, not `process.env`.
import { isMainThread } from 'node:worker_threads';
import { fileTooLarge } from '@liveseam/babel-plugin/files';
import { serveCaller, toPlainError } from '../connection';
import { ANSWER_DESCRIPTOR, runInOwnProcess } from '../connection/start-options';
import { readFileSync, writeFileSync } from '../project/builtins';
import type { JobMessage, JobOutcome } from '../project/request';
import { jobs, type Jobs } from './jobs';
import { mirrorEnv, watchEnv } from './observe/env';
import { watchFiles } from './observe/files';
import { watchModules } from './observe/modules';
import { takeReads } from './observe/reads';

/** The heap that Babel needs for each character of the densest code, with a margin. */
const BYTES_PER_CHARACTER = 500;
/** A source of this many characters fits in any heap that Node can run in. */
const ALWAYS_FITS = 100_000;
/** V8 counts its young generation as available, but a syntax tree lives too long to stay there. */
const YOUNG_BYTES = 192 * 1024 * 1024;

function perform({ job, input, variables, argv }: JobMessage): JobOutcome {
  process.argv = argv;
  mirrorEnv(variables);
  try {
    const result = (jobs[job as keyof Jobs] as (input: unknown) => unknown)(input);
    return { result, reads: takeReads() };
  } catch (error) {
    return { error: toPlainError(error), reads: takeReads() };
  }
}

function fitsInHeap(source = ''): boolean {
  if (source.length <= ALWAYS_FITS) return true;
  const available = process.getBuiltinModule('node:v8').getHeapStatistics().total_available_size;
  return source.length * BYTES_PER_CHARACTER <= available - YOUNG_BYTES;
}

/**
 * `--max-old-space-size` limits every thread of a process, and a test's limit may be far below what Babel needs for a
 * large file. So a source that may not fit is compiled in a child process with a larger heap.
 */
function performWithEnoughHeap(message: JobMessage): JobOutcome {
  if (fitsInHeap(message.input.source)) return perform(message);
  const outcome = runInOwnProcess(message, ['--max-old-space-size=4096', ...process.execArgv]);
  if (outcome) return { ...outcome, reads: takeReads(outcome.reads) };
  const error = toPlainError(fileTooLarge(message.input.file, 'Babel has the memory for'));
  return { error, reads: takeReads() };
}

// This comes first, so that the caller hears of an error in the lines below. No job starts until this file has run.
if (!isMainThread) serveCaller(performWithEnoughHeap);

// These come before Babel loads, because a package such as glob keeps the functions that it finds in node:fs.
watchFiles();
watchEnv();
watchModules();
process.getBuiltinModule('node:module').syncBuiltinESMExports();

if (isMainThread) {
  const { deserialize, serialize } = process.getBuiltinModule('node:v8');
  writeFileSync(ANSWER_DESCRIPTOR, serialize(perform(deserialize(readFileSync(0)) as JobMessage)));
  // A plugin's timer must not keep the parent waiting.
  process.exit(0);
}
