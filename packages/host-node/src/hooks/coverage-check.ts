// Warns where a runner would measure the compiled code as if it were the source.
import { codedError } from '@liveseam/protocol';

const warn = (problem: string): void =>
  void process.stderr.write(`${codedError('COVERAGE_UNMAPPED', problem).message}\n`);

/** Deno knows nothing of what a load hook gives: it leaves TypeScript out, and lays other ranges over the source. */
export function warnOfDenosCoverage(): void {
  if (!process.env.DENO_COVERAGE_DIR) return;
  warn(
    "Deno's coverage is wrong under any load hook, and so under Liveseam. Measure it without the preload, on the tests that mock nothing.",
  );
}

/**
 * From Node 22 on, node:test reads source maps for its coverage only if its own process was told to, and
 * otherwise lays the compiled code's ranges over the source. That process never loads us.
 */
export function warnOfUnmappedCoverage(): void {
  const { NODE_OPTIONS = '', NODE_V8_COVERAGE = '' } = process.env;
  const flags = [...process.execArgv, NODE_OPTIONS].join(' ');
  const isCovered =
    /node-coverage-\w+$/.test(NODE_V8_COVERAGE) || flags.includes('--experimental-test-coverage');
  if (!isCovered || flags.includes('--enable-source-maps') || parseInt(process.versions.node) < 22) return;
  warn("node:test's coverage will be wrong. Add --enable-source-maps to the command.");
}
