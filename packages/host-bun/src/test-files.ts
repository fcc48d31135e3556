// Bun loads a test file, runs its tests, and goes on to the next in the same process. Each gets a context of its own.
import { attempt, codedError, type FileInfo } from '@liveseam/protocol';
import { contextAt, moduleIdOf, placeTestFile, routeTestFile } from '@liveseam/routing';
import { coordinator, type Placement } from '@liveseam/runtime';
import { pathOfUrl, urlOfPath } from './bun';
import { deferImportsOf } from './compile-file';
import { forgetInstances } from './runner/own-module-mocks';

/** Call it before the file's imports resolve. */
export function openTestFile(path: string): void {
  const url = urlOfPath(path);
  const id = moduleIdOf(url);
  coordinator.closeFiles();
  forgetInstances();
  const context = coordinator.openFile(id);
  coordinator.moveTo(id);
  placeTestFile(url, context);
  if (routeTestFile(url, context)) deferImportsOf(path);
}

interface Engine {
  codeCoverageForFile(file: string, ignoresMap: boolean): string;
}

/** REFUSE */
function refuseCoverage(file: string): void {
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

export function placeFile({ meta, module }: FileInfo): Placement {
  const url = module ? urlOfPath(module.filename) : meta!.url;
  const [file, context] = [moduleIdOf(url), contextAt(url)];
  refuseCoverage(pathOfUrl(url));
  return { file, context, isTestFile: () => file === context.testFile };
}
