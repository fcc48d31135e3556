export const isSourceFile = (file: string): boolean => /\.([cm]?[jt]s|[jt]sx)$/.test(file);

export const isTypeScript = (file: string): boolean => /\.([cm]?ts|tsx)$/.test(file);

export const mayHoldJsx = (file: string, source: string): boolean =>
  !/\.[cm]?ts$/.test(file) && (source.includes('</') || source.includes('/>'));
