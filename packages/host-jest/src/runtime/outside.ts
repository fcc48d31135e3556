// Reaches out of Jest's sandbox, to the modules and state that all of a worker's test files share.
import type * as NodeFs from 'node:fs';
import type * as NodeModule from 'node:module';
import type * as NodeOs from 'node:os';
import type { Compiler } from '@liveseam/node-system';

function requireOutside(): NodeJS.Require {
  // The sandbox's `Module` extends Node's, so its prototype has the `createRequire` that bypasses Jest.
  const sandboxed = process.getBuiltinModule('node:module');
  const { createRequire = sandboxed.createRequire } = Object.getPrototypeOf(sandboxed) as Partial<
    typeof NodeModule
  >;
  return createRequire(__filename);
}

export const loadCompiler = (): Compiler => requireOutside()('./liveseam-compiler.js') as Compiler;

/** The files that Node has loaded outside the sandbox, such as Jest's transformers. Paths have forward slashes. */
export const filesLoadedOutside = (): string[] =>
  Object.keys(requireOutside().cache).map((path) => path.replaceAll('\\', '/'));

/**
 * True for the first caller in a run of Jest. Workers share no memory, so the first one to create a temporary folder
 * wins. The folder is named after Jest's main process, and is removed when its creator exits.
 */
export function isFirstInRun(): boolean {
  const require = requireOutside();
  const { mkdirSync, rmdirSync } = require('node:fs') as typeof NodeFs;
  const real = require('node:process') as NodeJS.Process;
  const isWorker = real.send !== undefined && real.env.JEST_WORKER_ID !== undefined;
  const sign = `${(require('node:os') as typeof NodeOs).tmpdir()}/liveseam-jest-${isWorker ? real.ppid : real.pid}`;
  try {
    mkdirSync(sign);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'EEXIST';
  }
  // Use `bind`, because a closure from the sandbox would keep the whole sandbox in memory.
  real.once('exit', rmdirSync.bind(null, sign, undefined));
  return true;
}
