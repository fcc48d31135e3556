// TypeScript and JSX sources name their neighbours in ways that only a bundler or tsc resolves. These
// spellings are offered to Node's resolver after the one that was written has failed.

const NEEDS_COMPILING = /\.([cm]?ts|[jt]sx)([?#]|$)/;
const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx'];

export const needsCompiling = (fileOrUrl: string): boolean => NEEDS_COMPILING.test(fileOrUrl);

export function otherSpellings(specifier: string, importer: string): string[] {
  if (!specifier.startsWith('.') || !needsCompiling(importer)) return [];
  const emitted = /\.([cm]?)jsx?$/.exec(specifier);
  if (emitted)
    return [`.${emitted[1]}ts`, '.tsx', '.jsx'].map(
      (extension) => specifier.slice(0, emitted.index) + extension,
    );
  return ['', '/index'].flatMap((file) =>
    EXTENSIONS.map((extension) => specifier.replace(/\/$/, '') + file + extension),
  );
}
