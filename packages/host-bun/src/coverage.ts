// Bun reads no source map from a plugin. Its coverage would count the lines that the Babel plugin adds as covered lines
// of the source, and list each copy of a module as a file of its own.
import { attempt, codedError } from '@liveseam/protocol';

interface Engine {
  codeCoverageForFile(file: string, ignoresMap: boolean): string;
}

/** Call it as a compiled file starts to run. */
export function refuseCoverage(file: string): void {
  // A preload can see neither Bun's flags nor its config. But this undocumented function throws unless Bun is
  // measuring.
  const report = (): string =>
    (process.getBuiltinModule('bun:jsc') as Engine).codeCoverageForFile(file, true);
  if (attempt(report) === undefined) return;
  throw codedError(
    'COVERAGE_UNMAPPED',
    `Bun's coverage of ${file} would be wrong, as for any file that a plugin changes. Measure it without the preload, on the tests that mock nothing.`,
  );
}
