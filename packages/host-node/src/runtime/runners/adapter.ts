// What an adapter tells about a runner that loads test files by itself.
import { loadedModules, resolveFilename } from '@liveseam/commonjs/internals';
import { idOfFile, idOfUrl, pathOf } from '@liveseam/node-system';
import { attempt } from '@liveseam/protocol';
import { failure } from '@liveseam/runtime';

export interface RunnerAdapter {
  /** Given each CommonJS module of a package once it has run, so that it can find the runner's. */
  attach?(module: NodeJS.Module): void;
  /**
   * Whether the runner is now loading this file as a test file. Undefined if the runner is not in use, or if it had
   * started before Liveseam did and cannot be asked any more.
   */
  isLoadingTestFile(id: string): boolean | undefined;
}

export const findLoaded = (path: RegExp): NodeJS.Module | undefined =>
  loadedModules().find(({ filename }) => path.test(filename ?? ''));

export function cannotAsk(runner: string, missing: string): Error {
  const problem = `This version of ${runner} has no ${missing}, which Liveseam needs to follow its files and tests.`;
  return failure('UNSUPPORTED', `${problem} Update Liveseam, or go back to an earlier ${runner}.`);
}

// Taken now, before a test can spy on it.
const { resolve } = process.getBuiltinModule('node:path');

/** The id of the file that a runner means by this path or URL, which may be relative, a link, or lack its extension. */
export function idOfRunnersPath(path: string): string {
  const absolute = resolve(pathOf(idOfUrl(path)));
  return idOfFile(attempt(() => resolveFilename(absolute)) ?? absolute);
}
