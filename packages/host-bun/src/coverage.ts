// Bun reads no source map from a plugin. Its coverage would count the lines that the Babel plugin adds as covered lines
// of the source, and list each copy of a module as a file of its own.
import { codedError } from '@liveseam/protocol';

interface Engine {
  codeCoverageForFile(file: string, ignoresMap: boolean): string;
}

/** Bun shows a preload neither its flags nor its config. But it has a report on a loaded file only while it measures. */
function isMeasured(file: string): boolean {
  try {
    (process.getBuiltinModule('bun:jsc') as Engine).codeCoverageForFile(file, true);
    return true;
  } catch {
    return false;
  }
}

/** Call it as a compiled file starts to run. */
export function refuseCoverage(file: string): void {
  if (!isMeasured(file)) return;
  throw codedError(
    'COVERAGE_UNMAPPED',
    `Bun's coverage of ${file} would be wrong, as for any file that a plugin changes. Measure it without the preload, on the tests that mock nothing.`,
  );
}
