// Finds and loads the transformer that Jest would have used for a file without us.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { remember } from '@liveseam/protocol';
import { startInThread } from './in-thread';
import { type Arguments, type Call, instanceFrom, type ProjectConfig, type Transformer } from './jest-types';

const JESTS_DEFAULT_PATTERN = '\\.[jt]sx?$';

export interface Entry {
  path: string;
  pattern: RegExp;
  options: unknown;
  transformer?: Transformer;
}

const entries = new WeakMap<ProjectConfig, Entry[]>();

function readEntries({ transform, rootDir }: ProjectConfig, fallback: string | undefined): Entry[] {
  const others = transform.filter(([, path]) => path !== __filename);
  if (others.length === 0 && fallback)
    others.push([JESTS_DEFAULT_PATTERN, createRequire(join(rootDir, 'package.json')).resolve(fallback)]);
  return others.map(([pattern, path, options = {}]) => ({ path, pattern: new RegExp(pattern), options }));
}

export const entryFor = (
  { file, options: { config } }: Call,
  fallback: string | undefined,
): Entry | undefined =>
  remember(entries, config, () => readEntries(config, fallback)).find(({ pattern }) => pattern.test(file));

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

export const load = (entry: Entry): Transformer =>
  (entry.transformer ??= loadAtOnce(entry) ?? startInThread(entry.path, entry.options));

/** The arguments as Jest would have given them to that transformer. */
export const argumentsFor = (entry: Entry, { args }: Call, changes?: object): Arguments =>
  [
    ...args.slice(0, -1),
    { ...(args.at(-1) as object), transformerConfig: entry.options, ...changes },
  ] as unknown as Arguments;
