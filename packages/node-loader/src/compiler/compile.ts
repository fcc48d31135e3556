import type { Outline } from '../../../runtime/src/outline';
import { sawBabelLoad } from './babel';
import { readEntry, slotFor, writeEntry } from './cache/entries';
import type { Slot } from './cache/entries';
import { scopeOf } from './config-scope';
import { fileTooDeep, fileTooLarge, isStackOverflow, isTooLarge } from './errors';
import { brieflyMemoised } from './memo';
import { observe } from './observe';
import { findCarriedMap } from './source-map';
import type { CarriedMap } from './source-map';
import { isTypeScript, mayHoldJsx } from './syntax';
import { transform } from './transform';
import type { CompileRequest, Compiled } from './transform';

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
  if (!isSame) Object.assign(last, { compiled: compileOrRead(request), request });
  return last.compiled!;
}

function compileOrRead(request: CompileRequest): Compiled {
  const { file, source, format } = request;
  if (isTooLarge(source)) throw fileTooLarge(file);
  const carried = findCarriedMap(file, source);
  const slot = slotOf(request, carried);
  const cached = readCompiled(slot);
  if (cached) return cached;
  // The file may have been outlined before Node settled its format.
  const undecided = format && readCompiled(slotOf({ ...request, format: undefined }, carried));
  if (undecided && undecided.outline?.format === format) return undecided;

  const scope = scopeOf(file);
  try {
    const { code, outline, mapSources } = observe(file, scope, () => transform(request, scope, carried));
    if (sawBabelLoad()) writeEntry(slot, { code, data: outline }, mapSources.join('\n'));
    return { code, outline };
  } catch (error) {
    throw isStackOverflow(error) ? fileTooDeep(file, error) : error;
  }
}
