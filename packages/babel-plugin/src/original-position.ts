// Where a node stood in the file that the user wrote, if another compiler has had it first.
import type { SourceMapPayload } from 'node:module';
import type { BabelFile, types as t } from '@babel/core';
import { remember } from '@liveseam/protocol';

const { SourceMap } = process.getBuiltinModule('node:module');
const maps = new WeakMap<BabelFile, InstanceType<typeof SourceMap>>();

const carriedMap = (file: BabelFile): SourceMapPayload | undefined =>
  (file as { inputMap?: { sourcemap: SourceMapPayload } }).inputMap?.sourcemap;

export const wasCompiledBefore = (file: BabelFile): boolean => carriedMap(file) !== undefined;

/** Counted from 1. Zero for a node that has no position. */
export function originalLine(file: BabelFile, { loc }: t.Node): number {
  const payload = carriedMap(file);
  if (!loc || !payload) return loc?.start.line ?? 0;
  const map = remember(maps, file, () => new SourceMap(payload));
  const entry = map.findEntry(loc.start.line - 1, loc.start.column);
  return 'originalLine' in entry ? entry.originalLine + 1 : loc.start.line;
}
