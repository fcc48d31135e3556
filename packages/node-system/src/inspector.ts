// Reads modules from the disk, through the compiler.
import type * as CompilerModule from '@liveseam/compiler';
import { attempt, collectNames, isFileId, isInPackage } from '@liveseam/protocol';
import type { Inspector } from '@liveseam/runtime';
import { pathOf } from './ids';

export type Compiler = typeof CompilerModule;

// Taken now, before a test can spy on them.
const { getBuiltinModule } = process;
const { readFileSync } = getBuiltinModule('node:fs');
const { createRequire } = getBuiltinModule('node:module');

/** The compiler is a bundle of its own, which many runs never need. An `import` would have Node scan it for exports. */
export const loadCompiler = (): Compiler => require('@liveseam/compiler') as Compiler;

/**
 * `load` is called on the first question, since many runs ask none. Jest must load the compiler outside its sandbox.
 */
export function createFileInspector(load = loadCompiler): Inspector {
  let loaded: Compiler | undefined;
  const compiler = (): Compiler => (loaded ??= load());
  return {
    exportsOf(id) {
      if (id.startsWith('node:'))
        return { format: 'commonjs', names: Object.keys(getBuiltinModule(id) ?? {}), stars: [] };
      return isFileId(id) ? compiler().exportsOf(pathOf(id)) : undefined;
    },
    outlineOf: (id, force) => (isFileId(id) ? compiler().outlineOf(pathOf(id), force) : undefined),
    // A module can export `then` only if its text has that word, other than in `.then`, or has an `export *`.
    mayBeThenable: (id) =>
      isFileId(id) &&
      !isInPackage(id) &&
      /\bthen\b(?<!\.then)|export\s*\*/.test(readFileSync(pathOf(id), 'latin1')),
  };
}

const resolveRequire = (specifier: string, importer: string): string | undefined =>
  attempt(() => createRequire(importer).resolve(specifier));

/** The names by which an ES module can import a CommonJS file. */
export const commonJsNames = (id: string, { exportsOf }: Compiler): string[] =>
  collectNames(pathOf(id), { exportsOf, resolve: resolveRequire })?.names ?? [];
