// Compiles a file before Bun does, and leaves its TypeScript and JSX to Bun.
import type { Compiled } from '@liveseam/compiler';
import { type Compiler, createFileInspector, nodeSystem, pathOf } from '@liveseam/node-system';
import { asksForDebug, hasCode, isFileId, type Outline } from '@liveseam/protocol';
import type { Inspector } from '@liveseam/runtime';

export const compiler = require('@liveseam/compiler') as Compiler;

const DEBUG = asksForDebug(process.env.DEBUG);

/** Bun goes by a file's syntax, whatever its package says. That counts only where the syntax tells nothing. */
function compileSource(file: string, source: string): Compiled {
  const mayBeCommonJs = !/\.m[jt]s$/.test(file) && /\b(require|module|exports)\b/.test(source);
  const format = compiler.formatOf(file) === 'module' && !mayBeCommonJs ? 'module' : undefined;
  return compiler.compile({ file, source, format, claimed: true, hostCompiles: true });
}

const compiledAt = compiler.memoisedByFile(compileSource);

/** Undefined for a file that is left as it is. */
export function compileFile(file: string): Compiled | undefined {
  const reason = compiler.skipReason(file);
  const compiled = reason === undefined ? compiledAt(file) : undefined;
  if (compiled?.outline) return compiled;
  if (DEBUG)
    nodeSystem.warn(`liveseam: ${file} is not compiled: ${reason ?? 'it has a liveseam-ignore comment'}`);
  return undefined;
}

function outlineAsCompiled(file: string): Outline | undefined {
  try {
    return compiler.skipReason(file) === undefined ? compiledAt(file)?.outline : undefined;
  } catch (error) {
    if (hasCode(error, 'COMPILER_STOPPED')) throw error;
    // A mistake in the file is reported if it loads.
    return undefined;
  }
}

const files = createFileInspector(() => compiler);

export const inspector: Inspector = {
  ...files,
  outlineOf: (id, force) =>
    (isFileId(id) ? outlineAsCompiled(pathOf(id)) : undefined) ??
    (force ? files.outlineOf(id, true) : undefined),
};
