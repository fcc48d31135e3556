// What a file loads.
import { hasCode, type Outline } from '@liveseam/protocol';
import { readEntry, type Slot, slotFor, writeEntry } from './cache/entries';
import { compile, findCompiled } from './compile';
import { scopeOf } from './project/config-scope';
import { isSourceFile, isTypeScript } from './project/dialects';
import { memoisedByFile } from './project/file-memo';
import { formatOf } from './project/node-format';
import type { CompileRequest } from './project/request';
import { runJob } from './run-job';
import { skipReason } from './skip-reason';

/** The ways in which the loader may have asked for a file, likeliest first. */
function possibleRequests(file: string, source: string): CompileRequest[] {
  const known = formatOf(file);
  const formats = known ? [known] : ([undefined, 'module', 'commonjs'] as const);
  const claims = isTypeScript(file) || file.endsWith('x') ? [false, true] : [false];
  return formats.flatMap((format) => claims.map((claimed) => ({ file, source, format, claimed })));
}

/** A config that fails is for the tool that compiles the file to report. A thread that stops is ours to. */
function orElse<Result>(work: () => Result, fallback: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (hasCode(error, 'COMPILER_STOPPED')) throw error;
    return fallback();
  }
}

function outlineWithoutConfig(slot: Slot, source: string, outlineOnly: boolean): Outline | undefined {
  const { result, inputs } = runJob('outline', { file: slot.file, source, outlineOnly });
  writeEntry(slot, { data: result, code: '' }, inputs);
  return result;
}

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
    // The presets that it needs may be in the test runner's own config.
    () => outlineWithoutConfig(slot, source, false),
  );
});

const forcedOutline = memoisedByFile((file, source): Outline | undefined => {
  const slot = slotFor(file, `forced outline ${formatOf(file)}`, source);
  const cached = readEntry<Outline | undefined>(slot);
  return cached ? cached.data : outlineWithoutConfig(slot, source, true);
});

const isSkipped = (file: string): boolean =>
  orElse(
    () => skipReason(file) !== undefined,
    // The test runner may cope with a config that we cannot load, such as one that awaits.
    () => /[\\/]node_modules[\\/]/.test(file),
  );

/** Undefined for a file that the plugin does not compile, unless `force` is set. */
export function outlineOf(file: string, force = false): Outline | undefined {
  if (!isSourceFile(file)) return undefined;
  const outline = isSkipped(file) ? undefined : configuredOutline(file);
  return outline ?? (force ? forcedOutline(file) : undefined);
}
