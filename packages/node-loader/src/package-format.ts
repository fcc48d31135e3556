// Node tells the hooks the format of a file only if it knows the extension.
import { type Format, remember } from '@liveseam/protocol';
import { readSource } from './compile-file';

const { dirname, join } = process.getBuiltinModule('node:path');
const formats = new Map<string, Format | undefined>();

function formatIn(folder: string): Format | undefined {
  return remember(formats, folder, () => {
    try {
      const { type } = JSON.parse(readSource(join(folder, 'package.json')).trim()) as { type?: string };
      return type === 'module' || type === 'commonjs' ? type : undefined;
    } catch {
      return folder === dirname(folder) ? undefined : formatIn(dirname(folder));
    }
  });
}

/** What the extension or the package's `type` says. Undefined where only the syntax can tell. */
export function declaredFormat(file: string): Format | undefined {
  if (/\.m[jt]s$/.test(file)) return 'module';
  return /\.c[jt]s$/.test(file) ? 'commonjs' : formatIn(dirname(file));
}
