// What a file exports and what it loads, found without running it.
import { type ExportList, hasCode, isInPackage, type Outline } from '@liveseam/protocol';
import { readEntry, slotFor } from './cache/entries';
import { compile, findCompiled } from './compile';
import { formatOf, scopeOf } from './project/config-scope';
import { isSourceFile, isTypeScript } from './project/dialects';
import { memoisedByFile } from './project/memo';
import type { CompileRequest } from './project/request';
import { cachedJob } from './run-job';
import { skipReason } from './skip-reason';

// A failure to parse does depend on Babel, since a later version may know the syntax.
const cachedExports = memoisedByFile((file, source) =>
  cachedJob(slotFor(file, 'exports', source), 'exports', { file, source }, (list) => list !== undefined),
);

/** Undefined for a file that is not JavaScript or TypeScript, or does not parse. */
export function exportsOf(file: string): ExportList | undefined {
  if (file.endsWith('.json')) return { format: 'commonjs', names: [], stars: [] };
  return isSourceFile(file) ? cachedExports(file) : undefined;
}

/** The requests under which a loader may have put the file in the cache, likeliest first. */
function possibleRequests(file: string, source: string): CompileRequest[] {
  const known = formatOf(file);
  const formats = known ? [known] : ([undefined, 'module', 'commonjs'] as const);
  const claims = isTypeScript(file) || file.endsWith('x') ? [false, true] : [false];
  return formats.flatMap((format) => claims.map((claimed) => ({ file, source, format, claimed })));
}

/**
 * If the config fails, the tool that compiles the file will report that, so we fall back. If Babel's thread stops, no
 * other tool would notice, so that error is thrown.
 */
function orElse<Result>(work: () => Result, fallback: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (hasCode(error, 'COMPILER_STOPPED')) throw error;
    return fallback();
  }
}

/**
 * An outline is a by-product of compiling. So the file is compiled in full, which also fills the cache for its load.
 */
const configuredOutline = memoisedByFile((file, source): Outline | undefined => {
  const requests = possibleRequests(file, source);
  for (const request of requests) {
    const compiled = findCompiled(request);
    if (compiled) return compiled.outline;
  }
  const slot = slotFor(file, 'outline', source, scopeOf(file));
  const cached = readEntry<Outline | undefined>(slot);
  if (cached) return cached.data;
  return orElse(
    () => compile(requests[0]!).outline,
    // The presets that the file needs may be in the test runner's own config, which we do not read.
    () => cachedJob(slot, 'outline', { file, source, outlineOnly: false }),
  );
});

const forcedOutline = memoisedByFile((file, source) => {
  const slot = slotFor(file, `forced outline ${formatOf(file)}`, source);
  return cachedJob(slot, 'outline', { file, source, outlineOnly: true });
});

/** Undefined for a file that the plugin does not compile, unless `force` is set. */
export function outlineOf(file: string, force = false): Outline | undefined {
  if (!isSourceFile(file)) return undefined;
  const isSkipped = orElse(
    () => skipReason(file) !== undefined,
    // The test runner may cope with a config that we cannot load, such as one with a top-level `await`.
    () => isInPackage(file),
  );
  return (isSkipped ? undefined : configuredOutline(file)) ?? (force ? forcedOutline(file) : undefined);
}
