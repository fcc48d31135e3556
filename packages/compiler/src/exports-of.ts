// The names that a file exports.
import type { ExportList } from '@liveseam/protocol';
import { readEntry, slotFor, writeEntry, writeFact } from './cache/entries';
import { isSourceFile } from './project/dialects';
import { memoisedByFile } from './project/file-memo';
import { runJob } from './run-job';

const cachedExports = memoisedByFile((file, source): ExportList | undefined => {
  const slot = slotFor(file, 'exports', source);
  const cached = readEntry<ExportList | undefined>(slot);
  if (cached) return cached.data;
  const { result: list, inputs } = runJob('exports', { file, source });
  // A later Babel may parse what this one cannot.
  if (list) writeFact(slot, list);
  else writeEntry(slot, { data: undefined, code: '' }, inputs);
  return list;
});

/** Undefined for a file that is not JavaScript or TypeScript, or does not parse. */
export function exportsOf(file: string): ExportList | undefined {
  if (file.endsWith('.json')) return { format: 'commonjs', names: [], stars: [] };
  return isSourceFile(file) ? cachedExports(file) : undefined;
}
