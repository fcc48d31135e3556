// Compiles a file for the CommonJS loader, where a require hook such as tsx's may have had it before us.
import type { Compiled } from '@liveseam/compiler';
import { codedError, hasCode } from '@liveseam/protocol';
import { compileFile, compiler, formatIn, readSource } from './compile-file';
import { compileForStripping } from './type-stripping';

export type SourceOrigin = 'disk' | 'compiled' | 'converted';

/** `converted`: another tool has turned an ES module into CommonJS, and its bindings can no longer be seen. */
export function originOf(file: string, source: string, given: string | undefined): SourceOrigin {
  let written: string;
  try {
    written = readSource(file);
  } catch {
    return 'compiled';
  }
  if (written.trim() === source.trim()) return 'disk';
  const mayBeConverted =
    !given?.startsWith('module') && !/liveseam[/-](runtime|ignore)/.test(source + written);
  return mayBeConverted && compiler.exportsOf(file)?.format === 'module' ? 'converted' : 'compiled';
}

/** Starts again from the file as it was written, which takes a Babel config that can do the other tool's work. */
function compileInsteadOfConverter(file: string, source: string): Compiled | undefined {
  try {
    const compiled = compileFile({ file, source: readSource(file), format: 'commonjs', claimed: false });
    if (compiled?.outline?.format !== 'module') return compiled;
  } catch (error) {
    if (!hasCode(error, 'PRESET_MISSING')) throw error;
  }
  const asGiven = compileFile({ file, source, format: undefined, claimed: true });
  if (asGiven?.outline?.format === 'module') return asGiven;
  throw codedError(
    'UNSUPPORTED',
    `Another tool, such as tsx, turned ${file} into CommonJS before Liveseam could compile it. ` +
      'Set "type": "module" in package.json and load the file with import, or let Babel compile it: ' +
      'list @babel/preset-env, and for TypeScript @babel/preset-typescript, in babel.config.js.',
  );
}

export function compileRequired(
  file: string,
  source: string,
  given: string | undefined,
  origin: SourceOrigin,
): Compiled | undefined {
  if (origin === 'converted') return compileInsteadOfConverter(file, source);
  const format = formatIn(given);
  if (given?.endsWith('typescript')) return compileForStripping({ file, source, format });
  if (origin === 'compiled') return compileFile({ file, source, format, claimed: true });
  return compileFile({ file, source, format: format ?? compiler.formatOf(file), claimed: false });
}
