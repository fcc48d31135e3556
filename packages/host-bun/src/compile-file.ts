// Compiles a file before Bun does, and leaves its TypeScript and JSX to Bun.
import type { Compiled } from '@liveseam/compiler';
import { createFileInspector, explainSkip, loadCompiler, pathOf } from '@liveseam/node-system';
import { hasCode, isFileId, type Outline } from '@liveseam/protocol';
import type { Inspector } from '@liveseam/runtime';

export const compiler = loadCompiler();

/** Bun decides a file's format by its syntax. The package's `type` counts only if the syntax could be either. */
function compileSource(file: string, source: string, defersImports?: true): Compiled {
  const mayBeCommonJs = !/\.m[jt]s$/.test(file) && /\b(require|module|exports)\b/.test(source);
  const format = compiler.formatOf(file) === 'module' && !mayBeCommonJs ? 'module' : undefined;
  return compiler.compile({ file, source, format, claimed: true, hostCompiles: true, defersImports });
}

const compiledAt = compiler.memoisedByFile((file, source) => compileSource(file, source));
const deferredAt = compiler.memoisedByFile((file, source) => compileSource(file, source, true));
const filesThatDefer = new Set<string>();

/** For a test file that imports a helper with mocks: its imports will load one by one. */
export const deferImportsOf = (file: string): void => void filesThatDefer.add(file);

/** Undefined for a file that is left as it is. */
export function compileFile(file: string): Compiled | undefined {
  if (explainSkip(file, compiler.skipReason(file))) return undefined;
  const compiled = filesThatDefer.has(file) ? deferredAt(file) : compiledAt(file);
  if (!compiled?.outline) explainSkip(file, 'it has a liveseam-ignore comment');
  return compiled?.outline && compiled;
}

function outlineAsCompiled(file: string): Outline | undefined {
  try {
    return compiler.skipReason(file) === undefined ? compiledAt(file)?.outline : undefined;
  } catch (error) {
    if (hasCode(error, 'COMPILER_STOPPED')) throw error;
    // A syntax error in the file is reported later, if the file ever loads.
    return undefined;
  }
}

const files = createFileInspector();

export const inspector: Inspector = {
  ...files,
  outlineOf: (id, force) =>
    (isFileId(id) ? outlineAsCompiled(pathOf(id)) : undefined) ??
    (force ? files.outlineOf(id, true) : undefined),
};
