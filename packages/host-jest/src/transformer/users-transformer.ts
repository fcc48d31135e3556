// Finds and loads the transformer that Jest would have used for a file without us.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { remember } from '@liveseam/protocol';
import { startInThread } from './in-thread';
import {
  type Arguments,
  type Call,
  instanceFrom,
  type ProjectConfig,
  type Transformer,
  withOptions,
} from './jest-types';

const JESTS_DEFAULT_PATTERN = '\\.[jt]sx?$';

interface Entry {
  path: string;
  pattern: RegExp;
  options: unknown;
  transformer?: Transformer;
}

/** The user's transformer for one file. */
export interface UsersTransformer {
  transformer: Transformer;
  /** As Jest would have given them to it. */
  args: Arguments;
}

const entries = new WeakMap<ProjectConfig, Entry[]>();

function readEntries({ transform, rootDir }: ProjectConfig, fallback: string | undefined): Entry[] {
  const others = transform.filter(([, path]) => path !== __filename);
  if (others.length === 0 && fallback)
    others.push([JESTS_DEFAULT_PATTERN, createRequire(join(rootDir, 'package.json')).resolve(fallback)]);
  return others.map(([pattern, path, options = {}]) => ({ path, pattern: new RegExp(pattern), options }));
}

/** Undefined for one that must be awaited: to load, to be created, or to transform. */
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
  entry.transformer ??= loadAtOnce(entry) ?? startInThread(entry.path, entry.options);
  return { transformer: entry.transformer, args: withOptions(args, { transformerConfig: entry.options }) };
}
