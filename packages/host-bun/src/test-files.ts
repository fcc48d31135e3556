// Bun loads a test file, runs its tests, and goes on to the next in the same process. Each gets a context of its own.
import type { FileInfo } from '@liveseam/protocol';
import { contextInUrl, moduleIdOf, publishedContext, routeTestFile } from '@liveseam/routing';
import {
  type Context,
  createLifetime,
  createTestContext,
  type Placement,
  switchTo,
  wholeRun,
} from '@liveseam/runtime';
import { refuseCoverage } from './coverage';
import { pathOfUrl, urlOfPath } from './paths';
import { forgetInstances } from './runner/own-module-mocks';

const contextsByUrl = new Map<string, Context>();

/** The context of the module at this URL. */
export const contextAt = (url: string): Context =>
  contextsByUrl.get(url) ?? publishedContext(contextInUrl(url) ?? 0);

/** Call it before the file's imports resolve. */
export function openTestFile(path: string): void {
  const url = urlOfPath(path);
  const context = createTestContext(moduleIdOf(url));
  contextsByUrl.set(url, context);
  forgetInstances();
  switchTo(createLifetime('file', wholeRun));
  routeTestFile(context, url);
}

export function placeFile({ meta, module }: FileInfo): Placement {
  const url = module ? urlOfPath(module.filename) : meta!.url;
  const [file, context] = [moduleIdOf(url), contextAt(url)];
  refuseCoverage(pathOfUrl(url));
  return { file, context, isTestFile: () => file === context.testFile };
}
