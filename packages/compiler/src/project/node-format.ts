import type { Format } from '@liveseam/protocol';
import { scopeOf } from './config-scope';

/** The format that Node gives a file by its name and package. Undefined where Node would go by its syntax. */
export function formatOf(file: string): Format | undefined {
  if (/\.m[jt]s$/.test(file)) return 'module';
  if (/\.c[jt]s$/.test(file)) return 'commonjs';
  const { packageType } = scopeOf(file);
  return packageType === 'module' || packageType === 'commonjs' ? packageType : undefined;
}
