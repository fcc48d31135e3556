// What lies outside the sandbox, and serves all of a worker's test files.
import type * as NodeFs from 'node:fs';
import type * as NodeModule from 'node:module';
import type * as NodeOs from 'node:os';
import type { Compiler } from '@liveseam/node-system';

function requireOutside(): NodeJS.Require {
  // Jest's Module extends the real one.
  const sandboxed = process.getBuiltinModule('node:module');
  const { createRequire = sandboxed.createRequire } = Object.getPrototypeOf(sandboxed) as Partial<
    typeof NodeModule
  >;
  return createRequire(__filename);
}

export const loadCompiler = (): Compiler => requireOutside()('./liveseam-compiler.js') as Compiler;

/** Jest's own modules and its transformers, with forward slashes. */
export const filesLoadedOutside = (): string[] =>
  Object.keys(requireOutside().cache).map((path) => path.replaceAll('\\', '/'));

/**
 * True for the first caller in a run. Jest's workers share no memory, so a folder is the sign, named after the process
 * that started them. It goes when the process that made it ends.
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
  // A function made in the sandbox would keep the sandbox in memory.
  real.once('exit', rmdirSync.bind(null, sign, undefined));
  return true;
}
