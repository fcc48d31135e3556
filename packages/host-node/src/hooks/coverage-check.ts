// From Node 22 on, node:test reads source maps for its coverage only if its own process was told to, and
// otherwise lays the compiled code's ranges over the source. That process never loads us.
import { codedError } from '@liveseam/protocol';

export function warnOfUnmappedCoverage(): void {
  const { NODE_OPTIONS = '', NODE_V8_COVERAGE = '' } = process.env;
  const flags = [...process.execArgv, NODE_OPTIONS].join(' ');
  const isCovered =
    /node-coverage-\w+$/.test(NODE_V8_COVERAGE) || flags.includes('--experimental-test-coverage');
  if (!isCovered || flags.includes('--enable-source-maps') || parseInt(process.versions.node) < 22) return;
  const warning = codedError(
    'COVERAGE_UNMAPPED',
    "node:test's coverage will be wrong. Add --enable-source-maps to the command.",
  );
  process.stderr.write(`${warning.message}\n`);
}
