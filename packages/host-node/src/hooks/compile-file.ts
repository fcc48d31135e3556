// The hooks' way to the compiler, which is a bundle of its own so that the runtime shares its cache and its thread.
import type { Compiled, CompileRequest } from '@liveseam/compiler';
import type { Compiler } from '@liveseam/node-system';
import { asksForDebug, type Format } from '@liveseam/protocol';

const { readFileSync, writeSync } = process.getBuiltinModule('node:fs');

export const compiler = require('@liveseam/compiler') as Compiler;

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

export function compileFile(request: CompileRequest): Compiled | undefined {
  if (isSkipped(request.file)) return undefined;
  const compiled = compiler.compile(process.versions.deno ? { ...request, hostCompiles: true } : request);
  if (!compiled.outline && request.source.includes('liveseam-ignore'))
    explain(request.file, 'it has a liveseam-ignore comment');
  return compiled;
}

/** Node's names for formats include "module-typescript" and "json". */
export const formatIn = (nodeFormat: string | null | undefined): Format | undefined =>
  /^(module|commonjs)/.exec(nodeFormat ?? '')?.[0] as Format | undefined;
