// Compiles a file, or finds it in the cache.
import { fileTooLarge, isOverLimit, isTooLarge, optsOut } from '@liveseam/babel-plugin/files';
import type { Outline } from '@liveseam/protocol';
import { type Entry, readEntry, type Slot, slotFor, writeEntry } from './cache/entries';
import { noticeChangedVariables } from './cache/inputs';
import { scopeOf } from './project/config-scope';
import { isTypeScript, mayHoldJsx } from './project/dialects';
import { findMapComment, type MapComment } from './project/map-comment';
import { brieflyMemoised } from './project/memo';
import { PINNED_CALLS } from './project/project';
import type { Compiled, CompileRequest } from './project/request';
import { runJob } from './run-job';

/** What a cache entry holds beside the code: the outline, or the message of the error that the file gave. */
interface Outcome {
  outline?: Outline;
  presetMissing?: string;
}

let runsOfBabel = 0;

export const countRunsOfBabel = (): number => runsOfBabel;

function slotOf(request: CompileRequest, comment: MapComment | undefined): Slot {
  const { file, source, format, claimed, isFinished, hostCompiles, defersImports, options } = request;
  // `claimed` changes nothing for plain JavaScript, so there both kinds of request share an entry.
  const leavesSyntax = claimed && (isTypeScript(file) || mayHoldJsx(file, source));
  const stage = isFinished ? 'finished' : hostCompiles ? 'beside the host' : leavesSyntax;
  const kind = `compile ${format} ${stage} ${defersImports === true} ${PINNED_CALLS} ${JSON.stringify(options)}`;
  return slotFor(file, kind, source + (comment?.linkedText ?? ''), scopeOf(file));
}

export function findCompiled(request: CompileRequest): Compiled | undefined {
  const entry = readEntry<Outcome>(slotOf(request, findMapComment(request.source, request.file)));
  return entry && !entry.data.presetMissing ? { code: entry.code, outline: entry.data.outline } : undefined;
}

function findOrCompile(request: CompileRequest): Entry<Outcome> {
  const { file, source, format } = request;
  if (isTooLarge(source)) throw fileTooLarge(file);
  const comment = findMapComment(source, file);
  const slot = slotOf(request, comment);
  const exact = readEntry<Outcome>(slot);
  if (exact) return exact;
  // `outlineOf` may have compiled the file before Node had decided on its format.
  const undecided = format && readEntry<Outcome>(slotOf({ ...request, format: undefined }, comment));
  if (undecided && undecided.data.outline?.format === format) return undecided;

  runsOfBabel++;
  const { result, inputs } = runJob('transform', { ...request, scope: scopeOf(file), comment });
  const { code = '', mapSources = [], ...data } = result;
  writeEntry(slot, { code, data }, inputs.save(), mapSources.join('\n'));
  return { code, data };
}

function compileWithinLimits(request: CompileRequest): Compiled {
  try {
    const { code, data } = findOrCompile(request);
    if (data.presetMissing)
      throw Object.assign(new Error(data.presetMissing), { code: 'LIVESEAM_PRESET_MISSING' });
    return { code, outline: data.outline };
  } catch (error) {
    if (isOverLimit(error) && optsOut(request.source)) return { code: request.source, outline: undefined };
    throw error;
  }
}

/** Each file's last result. A module that leads to a mock is asked for again by each test file and each fresh copy. */
const lastOf = brieflyMemoised((): { source?: string; key?: string; compiled?: Compiled } => ({}));

export function compile(request: CompileRequest): Compiled {
  noticeChangedVariables();
  const { file, source, ...settings } = request;
  const last = lastOf(file);
  const key = JSON.stringify(settings);
  if (last.source !== source || last.key !== key)
    Object.assign(last, { source, key, compiled: compileWithinLimits(request) });
  return last.compiled!;
}
