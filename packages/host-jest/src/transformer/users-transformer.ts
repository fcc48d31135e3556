// Finds and loads the transformer that Jest would have used for a file without us.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { BlockingWorker, fromPlainError, type PlainError } from '@liveseam/compiler/connection';
import { codedError, remember } from '@liveseam/protocol';
import { instanceFrom, withOptions } from './jest-types';
import type { Arguments, Call, Output, ProjectConfig, Transformer } from './jest-types';

const JESTS_DEFAULT_PATTERN = '\\.[jt]sx?$';

/** One entry of `transform` in the user's config. */
interface Entry {
  path: string;
  pattern: RegExp;
  options: unknown;
  transformer?: Transformer;
}

/** The user's transformer for one file. */
export interface UsersTransformer {
  transformer: Transformer;
  /** The arguments that Jest would have given it. */
  args: Arguments;
}

/** What thread.ts is asked. */
export type Question = { ask: 'canInstrument' | 'key' | 'output'; args?: Arguments } & Pick<
  Entry,
  'path' | 'options'
>;

const entries = new WeakMap<ProjectConfig, Entry[]>();

function readEntries({ transform, rootDir }: ProjectConfig, fallback: string | undefined): Entry[] {
  const others = transform.filter(([, path]) => path !== __filename);
  if (others.length === 0 && fallback)
    others.push([JESTS_DEFAULT_PATTERN, createRequire(join(rootDir, 'package.json')).resolve(fallback)]);
  return others.map(([pattern, path, options = {}]) => ({ path, pattern: new RegExp(pattern), options }));
}

/**
 * Our transformer has a synchronous `process`, so Jest may call that even if the user's transformer is async. Such a
 * transformer therefore runs in a thread, and we block until it answers.
 */
function inThread({ path, options }: Entry): Transformer {
  let worker: BlockingWorker | undefined;
  function answerTo(ask: Question['ask'], given?: Arguments): unknown {
    worker ??= new BlockingWorker(join(__dirname, 'liveseam-jest-thread.js'));
    // `cacheFS` holds every file that Jest has read, and would be copied to the thread on each call.
    const args = given && withOptions(given, { cacheFS: new Map() });
    const reply = worker.call<{ result?: unknown; error?: PlainError }>({ ask, args, path, options });
    if ('stopped' in reply) {
      worker = undefined;
      const problem = `The thread of the transformer ${path} stopped: ${reply.stopped}.`;
      throw codedError('COMPILER_STOPPED', `${problem} Mend that, or use another transformer.`);
    }
    if (reply.answer.error) throw fromPlainError(reply.answer.error);
    return reply.answer.result;
  }
  return {
    canInstrument: answerTo('canInstrument') as boolean | undefined,
    getCacheKey: (...args) => answerTo('key', args) as string,
    process: (...args) => answerTo('output', args) as Output,
  };
}

/** Undefined for a transformer that has to be awaited: as it loads, as it is created, or as it transforms. */
function loadAtOnce({ path, options }: Entry): Transformer | undefined {
  try {
    const transformer = instanceFrom(require(path), options);
    return 'then' in transformer || !transformer.process ? undefined : transformer;
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_REQUIRE_ASYNC_MODULE') return undefined;
    throw error;
  }
}

/** Undefined for a file that no transformer of the user's takes. */
export function usersTransformerFor(
  { file, options: { config }, args }: Call,
  fallback: string | undefined,
): UsersTransformer | undefined {
  const all = remember(entries, config, () => readEntries(config, fallback));
  const entry = all.find(({ pattern }) => pattern.test(file));
  if (!entry) return undefined;
  entry.transformer ??= loadAtOnce(entry) ?? inThread(entry);
  return { transformer: entry.transformer, args: withOptions(args, { transformerConfig: entry.options }) };
}
