// Finds a node's line in the file that the user wrote, where another compiler has transformed that file before Babel.
import type { SourceMapPayload } from 'node:module';
import type { BabelFile, types as t } from '@babel/core';
import { remember } from '@liveseam/protocol';

const { SourceMap } = process.getBuiltinModule('node:module');
const maps = new WeakMap<BabelFile, InstanceType<typeof SourceMap>>();

/** Babel has already read the source's map, with convert-source-map. It keeps the result in this undocumented field. */
const carriedMap = (file: BabelFile): SourceMapPayload | undefined =>
  (file as { inputMap?: { sourcemap: SourceMapPayload } }).inputMap?.sourcemap;

export const wasCompiledBefore = (file: BabelFile): boolean => carriedMap(file) !== undefined;

/** Lines count from 1. Gives 0 for a node that has no position. */
export function originalLine(file: BabelFile, { loc }: t.Node): number {
  const payload = carriedMap(file);
  if (!loc || !payload) return loc?.start.line ?? 0;
  const map = remember(maps, file, () => new SourceMap(payload));
  const entry = map.findEntry(loc.start.line - 1, loc.start.column);
  return 'originalLine' in entry ? entry.originalLine + 1 : loc.start.line;
}
