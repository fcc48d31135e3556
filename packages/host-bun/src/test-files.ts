// Bun loads a test file, runs its tests, and goes on to the next in the same process. Each gets a context of its own.
import type { FileInfo } from '@liveseam/protocol';
import { contextAt, moduleIdOf, placeTestFile, routeTestFile } from '@liveseam/routing';
import { coordinator, type Placement } from '@liveseam/runtime';
import { deferImportsOf } from './compile-file';
import { refuseCoverage } from './coverage';
import { pathOfUrl, urlOfPath } from './paths';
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

export function placeFile({ meta, module }: FileInfo): Placement {
  const url = module ? urlOfPath(module.filename) : meta!.url;
  const [file, context] = [moduleIdOf(url), contextAt(url)];
  refuseCoverage(pathOfUrl(url));
  return { file, context, isTestFile: () => file === context.testFile };
}
