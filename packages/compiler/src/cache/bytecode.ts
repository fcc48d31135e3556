// Runs the runtime's bundle from V8's bytecode, which an earlier process has saved. node:test starts a process for each
// test file, and each would otherwise parse the bundle and compile the same functions again.
//
// Node's own compile cache will not do. It cannot be kept to one file, and it makes the coverage of the tested code
// less exact.
import { nativeImport } from '@liveseam/protocol';
import { createRequire, dirname, env, readFileSync, Script, statOf } from '../project/builtins';
import { readEntry, slotFor, writeEntry } from './entries';
import { NO_INPUTS } from './inputs';
import { wasEverUsed } from './store';

/** Gives the exports of one of our CommonJS bundles. Call it before any test runs. */
export function runBundle(filename: string): unknown {
  // V8 makes other bytecode while it measures coverage.
  if (env.NODE_V8_COVERAGE || process.versions.deno) return require(filename);

  // The bytecode holds the file's path. V8 checks only the length of the source, and hashing it all would be slow.
  const version = `${filename} ${statOf(filename)?.mtimeMs}`;
  const slot = slotFor(filename, `bytecode ${process.version} ${process.arch}`, version);
  const saved = readEntry(slot);
  const source = `(function (module, require, __filename, __dirname, importForBundle) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, { filename, cachedData: saved && Buffer.from(saved.code, 'base64') });
  // A process that has compiled nothing, such as a tool that a test starts, must not leave a cache in its folder.
  const save = (): unknown =>
    wasEverUsed() &&
    writeEntry(slot, { data: null, code: script.createCachedData().toString('base64') }, NO_INPUTS);
  // V8 compiles a function at its first call, so this waits until the test file has had a chance to load. A process
  // that never waits for anything saves nothing, but one that starts Babel's thread does. A listener of "exit" would
  // always run, but tests could see that only a cold run has one.
  if (!saved || script.cachedDataRejected) setImmediate(save).unref();

  const module = { exports: {} };
  script.runInThisContext()(module, createRequire(filename), filename, dirname(filename), nativeImport);
  return module.exports;
}
