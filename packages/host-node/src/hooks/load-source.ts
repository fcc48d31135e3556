// Gets an imported file's source from the next load hook in Node's chain, and compiles it.
import type { LoadFnOutput, LoadHookContext } from 'node:module';
import type { Compiled } from '@liveseam/compiler';
import { compileFile, compileForStripping, compiler, formatIn, readSource } from './compile-file';
import type { Next, Steps } from './steps';

const decoder = new TextDecoder();

export function* loadSource(
  url: string,
  file: string,
  context: LoadHookContext,
  next: Next<LoadHookContext>,
): Steps<Partial<LoadFnOutput>> {
  try {
    const loaded = (yield next(url, context)) as LoadFnOutput;
    // Some loaders answer "commonjs" for every extension that they do not know, even in a package of ES modules.
    const isGuess =
      loaded.format === 'commonjs' &&
      !loaded.source &&
      compiler.needsCompiling(url) &&
      compiler.formatOf(file) === 'module';
    return isGuess ? { source: readSource(file) } : loaded;
  } catch (error) {
    // Node does not know the extension, or cannot strip these types. We compile the file from its text on disk.
    if (!compiler.needsCompiling(url) || compiler.skipReason(file)) throw error;
    return { source: readSource(file) };
  }
}

/** Whether this is TypeScript or JSX that no loader has compiled, and that a require hook could run as CommonJS. */
export const awaitsCompiler = (file: string, { format }: Partial<LoadFnOutput>): boolean =>
  (!format || format.endsWith('typescript')) &&
  compiler.needsCompiling(file) &&
  compiler.formatOf(file) !== 'module';

export const textOf = ({ source }: Partial<LoadFnOutput>): string =>
  typeof source === 'string' ? source : decoder.decode(source as Uint8Array);

export function compileLoaded(
  file: string,
  loaded: Partial<LoadFnOutput>,
  defersImports?: true,
): Compiled | undefined {
  const request = { file, source: textOf(loaded), defersImports };
  const format = formatIn(loaded.format);
  return loaded.format?.endsWith('typescript')
    ? compileForStripping({ ...request, format })
    : compileFile({ ...request, format: format ?? compiler.formatOf(file), claimed: format !== undefined });
}
