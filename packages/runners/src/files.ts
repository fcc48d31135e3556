// The lifetimes of test files that share a process. A runner loads all of them before it runs any, so a file pauses
// when it has loaded, and goes on with its tests.
import { remember } from '@liveseam/protocol';
import { begin, createLifetime, leave, type Scope, switchTo, wholeRun } from '@liveseam/runtime';

const files = new Map<string, Scope>();
/** The whole run, inside the files that were loaded as test files and have turned out to be set-up files. */
let setUp = wholeRun;
let loading: string | undefined;

export const setUpLifetime = (): Scope => setUp;

export const lifetimeOfFile = (id: string | undefined): Scope =>
  id === undefined ? setUp : remember(files, id, () => createLifetime('file', setUp));

export const loadingFile = (): string | undefined => loading;

export function startLoading(id: string): void {
  loading = id;
  switchTo(lifetimeOfFile(id));
}

/** What a set-up file has changed applies to every test file, earlier ones too. */
export function endLoading(isSetUp: boolean): void {
  if (isSetUp && loading !== undefined) {
    setUp = lifetimeOfFile(loading);
    files.delete(loading);
    begin(setUp);
    for (const file of files.values()) file.parent = setUp;
  }
  loading = undefined;
  switchTo(setUp);
}

/** A watcher is about to load the files again. */
export function forgetFiles(): void {
  switchTo(wholeRun);
  for (; setUp !== wholeRun; setUp = setUp.parent!) leave(setUp);
  files.clear();
  loading = undefined;
}
