// The hooks' way to the compiler, which is a bundle of its own so that the runtime shares its cache.
import type * as Compiler from '@liveseam/compiler';
import { asksForDebug, collectNames } from '@liveseam/protocol';

const { createRequire } = process.getBuiltinModule('node:module');
const { readFileSync, writeSync } = process.getBuiltinModule('node:fs');

export const requireOwn = createRequire(import.meta.url);
export const compiler = require('@liveseam/compiler') as typeof Compiler;

export const ownUrl = (name: string): string => new URL(name, import.meta.url).href;
export const readSource = (file: string): string => readFileSync(file, 'utf8');

const DEBUG = asksForDebug(process.env.DEBUG);

function explain(file: string, reason: string): void {
  // Straight to the descriptor: what a hooks thread writes to process.stderr can be lost at exit.
  if (DEBUG) writeSync(2, `liveseam: ${file} is not compiled: ${reason}\n`);
}

export function isSkipped(file: string): boolean {
  const reason = compiler.skipReason(file);
  if (reason) explain(file, reason);
  return reason !== undefined;
}

export function compileFile(request: Compiler.CompileRequest): Compiler.Compiled | undefined {
  if (isSkipped(request.file)) return undefined;
  const compiled = compiler.compile(request);
  if (!compiled.outline && request.source.includes('liveseam-ignore'))
    explain(request.file, 'it has a liveseam-ignore comment');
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
