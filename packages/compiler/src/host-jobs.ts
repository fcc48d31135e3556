// For a host that runs Babel in its own way. A `jobFile` is a CommonJS module whose `compile(request, tools)` is called
// in Babel's thread. The request and the result must be plain data.
import { readEntry, slotFor, writeEntry } from './cache/entries';
import { noticeChangedVariables } from './cache/inputs';
import { basename } from './project/builtins';
import { runJob } from './run-job';

interface HostRequest {
  file: string;
  source: string;
}

/** For a host that keeps the result itself. */
export function compileWith<Request extends HostRequest, Result>(jobFile: string, request: Request): Result {
  return runJob('ofHost', { ...request, jobFile }).result as Result;
}

/** The result must follow from the request, which JSON must be able to tell from any other. */
export function compileAndCacheWith<Request extends HostRequest, Result>(
  jobFile: string,
  request: Request,
): Result {
  const { file, source, ...settings } = request;
  noticeChangedVariables();
  const slot = slotFor(file, `${basename(jobFile)} ${JSON.stringify(settings)}`, source);
  const cached = readEntry<Result>(slot);
  if (cached) return cached.data;
  const { result, inputs } = runJob('ofHost', { ...request, jobFile });
  writeEntry(slot, { data: result, code: '' }, inputs);
  return result as Result;
}
