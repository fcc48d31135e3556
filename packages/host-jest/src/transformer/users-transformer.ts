// Finds and loads the transformer that Jest would have used for a file without us.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { codedError, remember } from '@liveseam/protocol';
import type { Arguments, Call, ProjectConfig, Transformer } from './jest-types';

const JESTS_DEFAULT_PATTERN = '\\.[jt]sx?$';

export interface Entry {
  path: string;
  pattern: RegExp;
  options: unknown;
  transformer?: Transformer | Promise<Transformer>;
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

function create(
  exports: Transformer & { default?: Transformer },
  options: unknown,
): Transformer | Promise<Transformer> {
  const given = exports.default ?? exports;
  return given.createTransformer ? given.createTransformer(options) : given;
}

export async function load(entry: Entry): Promise<Transformer> {
  return (entry.transformer = await (entry.transformer ??= create(require(entry.path), entry.options)));
}

export function loadAtOnce(entry: Entry, file: string): Transformer {
  const transformer = (entry.transformer ??= create(require(entry.path), entry.options));
  if (!('then' in transformer) && transformer.process) return transformer;
  const problem = `Jest asks for ${file} at once, and withLiveseam() cannot wait for the async transformer ${entry.path}.`;
  throw codedError(
    'UNSUPPORTED',
    `${problem} Use one whose createTransformer() and process() are synchronous.`,
  );
}

/** The arguments as Jest would have given them to that transformer. */
export const argumentsFor = (entry: Entry, { args }: Call, changes?: object): Arguments =>
  [
    ...args.slice(0, -1),
    { ...(args.at(-1) as object), transformerConfig: entry.options, ...changes },
  ] as unknown as Arguments;
