// Under `--isolate=modules` Bun runs the preload again for each test file, so each file has a runtime of its own. But
// the built-in modules are shared, and the runtime of the file before still has its wrappers and patches on them.
import { dropAll, switchTo, wholeRun } from '@liveseam/runtime';
import { bunTest, testModules } from './runner/bun-test';

const REMOVE = Symbol.for('liveseam.removeRuntime');

/** Call it before this runtime wraps anything. It also leaves the next runtime the means to remove this one. */
export function removeEarlierRuntime(): void {
  (bunTest[REMOVE] as (() => void) | undefined)?.();

  const { prototype } = process.getBuiltinModule('node:module');
  const bunsRequire = prototype.require;
  const owners = testModules().flatMap((tools) => [tools, tools.jest, tools.vi ?? tools.jest, tools.mock]);
  const originals = new Map(owners.map((owner) => [owner, Object.getOwnPropertyDescriptors(owner)]));
  function remove(): void {
    switchTo(wholeRun);
    dropAll(wholeRun);
    prototype.require = bunsRequire;
    for (const [owner, members] of originals) Object.defineProperties(owner, members);
  }
  Object.defineProperty(bunTest, REMOVE, { value: remove, configurable: true });
}
