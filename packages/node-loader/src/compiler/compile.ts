import type { Outline } from '@liveseam/protocol';
import {
  fileTooLarge,
  isOverLimit,
  isTooLarge,
  seemsToOptOut,
  withinStack,
} from '../../../babel-plugin/src/files';
import { sawBabelLoad } from './babel';
import { readEntry, type Slot, slotFor, writeEntry } from './cache/entries';
import { scopeOf } from './config-scope';
import { brieflyMemoised } from './memo';
import { observe } from './observe';
import { compileInOwnProcess, mayExhaustHeap } from './own-process';
import { type CarriedMap, findCarriedMap } from './source-map';
import { isTypeScript, mayHoldJsx } from './syntax';
import { type Compiled, type CompileRequest, transform } from './transform';

function slotOf({ file, source, format, claimed }: CompileRequest, carried: CarriedMap | undefined): Slot {
  const leavesSyntax = claimed && (isTypeScript(file) || mayHoldJsx(file, source));
  return slotFor(file, `compile ${format} ${leavesSyntax}`, source + (carried?.text ?? ''), scopeOf(file));
}

function readCompiled(slot: Slot): Compiled | undefined {
  const entry = readEntry<Outline | undefined>(slot);
  return entry && { code: entry.code, outline: entry.data };
}

export const findCompiled = (request: CompileRequest): Compiled | undefined =>
  readCompiled(slotOf(request, findCarriedMap(request.file, request.source)));

/** A module that leads to a mock is asked for again by each test file and each fresh copy. */
const lastOf = brieflyMemoised((): { request?: CompileRequest; compiled?: Compiled } => ({}));

export function compile(request: CompileRequest): Compiled {
  const last = lastOf(request.file);
  const isSame = (['source', 'format', 'claimed'] as const).every(
    (key) => last.request?.[key] === request[key],
  );
  if (!isSame) Object.assign(last, { compiled: compileWithinLimits(request), request });
  return last.compiled!;
}

function compileWithinLimits(request: CompileRequest): Compiled {
  const { file, source } = request;
  try {
    if (isTooLarge(source)) throw fileTooLarge(file);
    return findEither(request) ?? (mayExhaustHeap(source) ? compileInOwnProcess : compileHere)(request);
  } catch (error) {
    if (isOverLimit(error) && seemsToOptOut(source)) return { code: source, outline: undefined };
    throw error;
  }
}

/** The file may have been outlined before Node settled its format. */
function findEither(request: CompileRequest): Compiled | undefined {
  const carried = findCarriedMap(request.file, request.source);
  const exact = readCompiled(slotOf(request, carried));
  if (exact || !request.format) return exact;
  const undecided = readCompiled(slotOf({ ...request, format: undefined }, carried));
  return undecided?.outline?.format === request.format ? undecided : undefined;
}

export let runsOfBabel = 0;

export function compileHere(request: CompileRequest): Compiled {
  runsOfBabel++;
  const { file, source } = request;
  const carried = findCarriedMap(file, source);
  const slot = slotOf(request, carried);
  const scope = scopeOf(file);
  const { code, outline, mapSources } = withinStack(file, () =>
    observe(file, scope, () => transform(request, scope, carried)),
  );
  if (sawBabelLoad()) writeEntry(slot, { code, data: outline }, mapSources.join('\n'));
  return { code, outline };
}
