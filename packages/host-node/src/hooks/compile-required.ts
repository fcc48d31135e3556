// Compiles a file for the CommonJS loader, where a require hook such as ts-node's or tsx's may have had it before us.
import type { Compiled } from '@liveseam/compiler';
import { compileFile, compiler, formatIn, readSource } from './compile-file';
import { compileForStripping } from './type-stripping';

/** `converted`: the hook has made CommonJS of an ES module. `compiled`: it has made some other change. */
export type SourceOrigin = 'disk' | 'compiled' | 'converted';

export function originOf(file: string, source: string, given: string | undefined): SourceOrigin {
  let written: string;
  try {
    written = readSource(file);
  } catch {
    return 'compiled';
  }
  if (written.trim() === source.trim()) return 'disk';
  const mayBeConverted = !given?.startsWith('module') && !/liveseam[/-]runtime/.test(source);
  return mayBeConverted && compiler.exportsOf(file)?.format === 'module' ? 'converted' : 'compiled';
}

export function compileRequired(
  file: string,
  source: string,
  given: string | undefined,
  origin: SourceOrigin,
): Compiled | undefined {
  const format = formatIn(given);
  if (origin === 'disk') {
    return given?.endsWith('typescript')
      ? compileForStripping({ file, source, format })
      : compileFile({ file, source, format: format ?? compiler.formatOf(file), claimed: false });
  }
  // The hook may have dropped the comment with which the file opts out.
  if (compiler.isLeftOut(file)) return undefined;
  const isFinished = origin === 'converted';
  if (!isFinished && given?.endsWith('typescript')) return compileForStripping({ file, source, format });
  return compileFile({ file, source, format: isFinished ? 'commonjs' : format, claimed: true, isFinished });
}
