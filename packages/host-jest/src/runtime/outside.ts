// What lies outside the sandbox, and serves all of a worker's test files.
import type * as NodeModule from 'node:module';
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
