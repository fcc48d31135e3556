// Asks the host to report its runner's blocks and tests. That means wrapping parts of the runner, so it waits until
// the suite has imported our API or has turned `autoRestore` on.
import { host } from '../host/current';
import type { Caller } from '../host/roles';

let isWanted = false;
let hasAutoRestore = false;

/** Whether each test is a lifetime of its own. Compiled files bring this option with them. */
export const isAutoRestoring = (): boolean => hasAutoRestore;

/** Called as each compiled file starts, because most runners must be asked again for each test file. */
export function followIfWanted({ info, isTestFile }: Caller): void {
  if (info.autoRestore) isWanted = hasAutoRestore = true;
  if (isWanted) host().runner.follow({ isTestFile: isTestFile(), needsTests: hasAutoRestore });
}

export function noteApiImported(importer: Caller): void {
  if (isWanted) return;
  isWanted = true;
  followIfWanted(importer);
}
