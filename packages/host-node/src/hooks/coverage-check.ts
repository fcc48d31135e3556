// Makes node:test's coverage measure the source and not the compiled code, or else refuses to run. This file relies on
// the names and the format of the reports that V8 writes for node:test, which are private to Node.
import type { Profiler } from 'node:inspector';
import { codedError } from '@liveseam/protocol';
import { withoutCopyMark } from '@liveseam/routing/hooks';

/** A file that V8 writes for each thread, with the source maps that Node has met. */
interface Report {
  result: Profiler.ScriptCoverage[];
  'source-map-cache'?: Record<string, { lineLengths: number[] } | undefined>;
}

const { readdirSync, readFileSync, rmSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');

const IS_NODE_20 = parseInt(process.versions.node) === 20;
const WAS_CHECKED = 'LIVESEAM_COVERAGE_CHECKED';
const LONGEST_COPY_MARK = 30;

/**
 * node:test adds up what several reports say of a file, but counts the file twice if one report has two copies of it.
 * So each further copy gets a report of its own.
 */
function splitByCopy({ result, 'source-map-cache': maps }: Report): Report[] {
  const reports: Report[] = [];
  const copies = new Map<string, number>();
  for (const script of result.filter(({ url }) => url.startsWith('file:'))) {
    const url = withoutCopyMark(script.url);
    const index = copies.get(url) ?? 0;
    copies.set(url, index + 1);
    const report = (reports[index] ??= { result: [], 'source-map-cache': {} });
    report.result.push({ ...script, url });
    report['source-map-cache']![url] = maps?.[script.url];
  }
  return reports;
}

/**
 * When Node 20 turns an offset into a line of a mapped file, it forgets to count the line ends, and so is one character
 * further off with each line. Adding one to each line's length makes up for that.
 */
function countLineEnds(report: Report): void {
  for (const map of Object.values(report['source-map-cache'] ?? {}))
    map!.lineLengths = map!.lineLengths.map((length) => length + 1);
}

/** The folder in which node:test gathers the reports. Undefined if it is not measuring. */
const reportFolder = (): string | undefined =>
  /.*node-coverage-\w+$/.exec(process.env.NODE_V8_COVERAGE ?? '')?.[0];

/** Has V8 write this thread's report early, so that we can correct it. Its final report holds only what runs after. */
function rewriteReport(folder = reportFolder()): void {
  if (folder === undefined) return;
  process.getBuiltinModule('node:v8').takeCoverage();
  const isOurs = (name: string): boolean =>
    name.startsWith(`coverage-${process.pid}-`) && name.endsWith('-0.json');
  for (const name of readdirSync(folder).filter(isOurs)) {
    const report = JSON.parse(readFileSync(join(folder, name), 'utf8')) as Report;
    rmSync(join(folder, name));
    if (IS_NODE_20) countLineEnds(report);
    // A report's name ends in its thread's number. Ours end in 00, 01 and so on, which no real thread has.
    splitByCopy(report).forEach((part, index) =>
      writeFileSync(join(folder, name.replace(/\.json$/, `${index}.json`)), JSON.stringify(part)),
    );
  }
}

/** Call it on the main thread. */
export function prepareNodeTestCoverage(): void {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  const folder = reportFolder();
  const readsReports = flags.includes('--experimental-test-coverage');
  if (!folder && !readsReports) return;
  // From Node 22 on, node:test reads source maps only if it was told to. It hands that flag down to the process of each
  // test file, but a process that a test starts has only the variables.
  const isRunByRunner = readsReports || (process.env.NODE_TEST_CONTEXT && !process.env[WAS_CHECKED]);
  if (isRunByRunner && !IS_NODE_20 && !flags.includes('--enable-source-maps'))
    throw codedError(
      'COVERAGE_UNMAPPED',
      "node:test's coverage would be wrong. Add --enable-source-maps to the command.",
    );
  process.env[WAS_CHECKED] = '1';
  // Without a process for each file, node:test reads the reports in its own listener of "beforeExit".
  if (process.env.NODE_TEST_CONTEXT) process.once('exit', () => rewriteReport(folder));
  else process.prependOnceListener('beforeExit', () => rewriteReport());
}

/**
 * Node appends a file's URL to its code when it strips the types, and a copy's URL is longer than the original's. c8
 * counts one more branch for each different length of a script, so these spaces give all instances the same length.
 */
export const paddingForCopies = (url: string): string =>
  ' '.repeat(LONGEST_COPY_MARK - (url.length - withoutCopyMark(url).length));
