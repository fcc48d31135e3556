// Compiles a file, or finds it in the cache.
import { fileTooLarge, isOverLimit, isTooLarge, optsOut } from '@liveseam/babel-plugin/files';
import type { Outline } from '@liveseam/protocol';
import { type Entry, readEntry, type Slot, slotFor, writeEntry } from './cache/entries';
import { noticeChangedVariables } from './cache/inputs';
import { scopeOf } from './project/config-scope';
import { isTypeScript, mayHoldJsx } from './project/dialects';
import { brieflyMemoised } from './project/memo';
import { PINNED_CALLS } from './project/project';
import type { Compiled, CompileRequest } from './project/request';
import { type CarriedMap, findCarriedMap } from './project/source-map';
import { runJob } from './run-job';

/** An entry's data: the outline that goes with its code, or the message of the error that it stands for. */
interface Outcome {
  outline?: Outline;
  presetMissing?: string;
}

let runsOfBabel = 0;

export const countRunsOfBabel = (): number => runsOfBabel;

function slotOf(
  { file, source, format, claimed, isFinished, hostCompiles, options }: CompileRequest,
  carried: CarriedMap | undefined,
): Slot {
  const leavesSyntax = claimed && (isTypeScript(file) || mayHoldJsx(file, source));
  const stage = isFinished ? 'finished' : hostCompiles ? 'beside the host' : leavesSyntax;
  const kind = `compile ${format} ${stage} ${PINNED_CALLS} ${JSON.stringify(options)}`;
  return slotFor(file, kind, source + (carried?.text ?? ''), scopeOf(file));
}

export function findCompiled(request: CompileRequest): Compiled | undefined {
  const entry = readEntry<Outcome>(slotOf(request, findCarriedMap(request.file, request.source)));
  return entry && !entry.data.presetMissing ? { code: entry.code, outline: entry.data.outline } : undefined;
}

/** The file may have been outlined before Node settled its format. */
function findInEitherFormat(
  request: CompileRequest,
  carried: CarriedMap | undefined,
): Entry<Outcome> | undefined {
  const exact = readEntry<Outcome>(slotOf(request, carried));
  if (exact || !request.format) return exact;
  const undecided = readEntry<Outcome>(slotOf({ ...request, format: undefined }, carried));
  return undecided?.data.outline?.format === request.format ? undecided : undefined;
}

function runBabel(request: CompileRequest, carried: CarriedMap | undefined): Entry<Outcome> {
  runsOfBabel++;
  const slot = slotOf(request, carried);
  const { result, inputs } = runJob('transform', { ...request, scope: scopeOf(request.file), carried });
  const entry =
    'code' in result ? { code: result.code, data: { outline: result.outline } } : { code: '', data: result };
  writeEntry<Outcome>(slot, entry, inputs, 'code' in result ? result.mapSources.join('\n') : '');
  return entry;
}

function compileWithinLimits(request: CompileRequest): Compiled {
  const { file, source } = request;
  try {
    if (isTooLarge(source)) throw fileTooLarge(file);
    const carried = findCarriedMap(file, source);
    const { code, data } = findInEitherFormat(request, carried) ?? runBabel(request, carried);
    if (data.presetMissing)
      throw Object.assign(new Error(data.presetMissing), { code: 'LIVESEAM_PRESET_MISSING' });
    return { code, outline: data.outline };
  } catch (error) {
    if (isOverLimit(error) && optsOut(source)) return { code: source, outline: undefined };
    throw error;
  }
}

/** A module that leads to a mock is asked for again by each test file and each fresh copy. */
const lastOf = brieflyMemoised((): { request?: CompileRequest; compiled?: Compiled } => ({}));

const asksTheSame = (one: CompileRequest, other: CompileRequest): boolean =>
  one.source === other.source &&
  one.format === other.format &&
  one.claimed === other.claimed &&
  one.isFinished === other.isFinished &&
  one.hostCompiles === other.hostCompiles &&
  JSON.stringify(one.options) === JSON.stringify(other.options);

export function compile(request: CompileRequest): Compiled {
  noticeChangedVariables();
  const last = lastOf(request.file);
  if (!last.request || !asksTheSame(last.request, request)) {
    last.compiled = compileWithinLimits(request);
    last.request = request;
  }
  return last.compiled!;
}
