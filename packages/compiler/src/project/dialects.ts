// What a file's name says about its language.

export const isSourceFile = (file: string): boolean => /\.([cm]?[jt]s|[jt]sx)$/.test(file);

export const isTypeScript = (file: string): boolean => /\.([cm]?ts|tsx)$/.test(file);

export const mayHoldJsx = (file: string, source: string): boolean =>
  !/\.[cm]?ts$/.test(file) && (source.includes('</') || source.includes('/>'));

/** Whether the extension is one of TypeScript or JSX. */
export const needsCompiling = (fileOrUrl: string): boolean => /\.([cm]?ts|[jt]sx)([?#]|$)/.test(fileOrUrl);

/**
 * TypeScript and JSX files write paths that only a bundler or tsc resolves, such as `./a.js` or `./a` for `./a.ts`.
 * These are the spellings to offer Node's resolver once the written one has failed.
 */
export function otherSpellings(specifier: string, importer: string): string[] {
  if (!specifier.startsWith('.') || !needsCompiling(importer)) return [];
  const [, stem, letter] = /^(.*)\.([cm]?)jsx?$/s.exec(specifier) ?? [];
  if (stem !== undefined) return [`${stem}.${letter}ts`, `${stem}.tsx`, `${stem}.jsx`];
  const path = specifier.replace(/\/$/, '');
  return [path, `${path}/index`].flatMap((file) => ['.ts', '.tsx', '.js', '.jsx'].map((end) => file + end));
}
