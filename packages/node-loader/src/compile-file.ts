// The hooks' way to the compiler, which is a bundle of its own so that the runtime shares its cache.
import { collectNames } from '../../runtime/src/collect-names';
import type * as Compiler from './compiler';

const { createRequire } = process.getBuiltinModule('node:module');
const { readFileSync } = process.getBuiltinModule('node:fs');

export const requireOwn = createRequire(import.meta.url);
export const compiler = requireOwn('./liveseam-compiler.js') as typeof Compiler;

export const ownUrl = (name: string): string => new URL(name, import.meta.url).href;
export const readSource = (file: string): string => readFileSync(file, 'utf8');

const DEBUG = /(^|[\s,])liveseam\b/.test(process.env.DEBUG ?? '');

export function compileFile(
  request: Parameters<typeof compiler.compile>[0],
): ReturnType<typeof compiler.compile> | undefined {
  const skipped = compiler.skipReason(request.file);
  const compiled = skipped ? undefined : compiler.compile(request);
  const reason =
    DEBUG &&
    (skipped ??
      (!compiled?.outline &&
        request.source.includes('liveseam-ignore') &&
        'it has a liveseam-ignore comment'));
  // Straight to the descriptor: what a hooks thread writes to process.stderr can be lost at exit.
  if (reason)
    process
      .getBuiltinModule('node:fs')
      .writeSync(2, `liveseam: ${request.file} is not compiled: ${reason}\n`);
  return compiled;
}

function resolveRequire(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

export const commonJsNames = (file: string): string[] =>
  collectNames(file, { exportsOf: compiler.exportsOf, resolve: resolveRequire })?.names ?? [];
