// Sees to it that a runner's own coverage measures the source, and not the compiled code, or else refuses to run.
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

function refuse(problem: string): never {
  throw codedError('COVERAGE_UNMAPPED', problem);
}

/** Deno knows nothing of what a load hook gives: it leaves TypeScript out, and lays other ranges over the source. */
export function refuseDenosCoverage(): void {
  if (!process.env.DENO_COVERAGE_DIR) return;
  refuse(
    "Deno's coverage is wrong under any load hook, and so under Liveseam. Measure it without the preload, on the tests that mock nothing.",
  );
}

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

/** Node 20 forgets the line ends when it adds up a mapped file's lines, and so reads each range further from its place. */
function countLineEnds(report: Report): void {
  for (const map of Object.values(report['source-map-cache'] ?? {}))
    map!.lineLengths = map!.lineLengths.map((length) => length + 1);
}

/** Where node:test gathers the reports, while it measures. */
const reportFolder = (): string | undefined =>
  /.*node-coverage-\w+$/.exec(process.env.NODE_V8_COVERAGE ?? '')?.[0];

/** Takes this thread's report early. The one that V8 writes at the end then holds only what has run since. */
function rewriteReport(folder = reportFolder()): void {
  if (folder === undefined) return;
  process.getBuiltinModule('node:v8').takeCoverage();
  const isOurs = (name: string): boolean =>
    name.startsWith(`coverage-${process.pid}-`) && name.endsWith('-0.json');
  for (const name of readdirSync(folder).filter(isOurs)) {
    const report = JSON.parse(readFileSync(join(folder, name), 'utf8')) as Report;
    rmSync(join(folder, name));
    if (IS_NODE_20) countLineEnds(report);
    // The name's last number is that of a thread, and no thread has a number such as 00 or 01.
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
    refuse("node:test's coverage would be wrong. Add --enable-source-maps to the command.");
  process.env[WAS_CHECKED] = '1';
  // Without a process for each file, node:test reads the reports in its own listener of "beforeExit".
  if (process.env.NODE_TEST_CONTEXT) process.once('exit', () => rewriteReport(folder));
  else process.prependOnceListener('beforeExit', () => rewriteReport());
}

/**
 * Node appends a file's URL when it strips the types, and c8 counts a branch more for each length of the script. So
 * spaces make up for the mark that only a copy's URL has.
 */
export const paddingForCopies = (url: string): string =>
  ' '.repeat(LONGEST_COPY_MARK - (url.length - withoutCopyMark(url).length));
