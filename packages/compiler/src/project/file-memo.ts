import type { Stats } from 'node:fs';
import { now, readText, statOf } from './builtins';

/** The coarsest clock of a common file system: within it, a second edit may leave the times as they were. */
const TIMESTAMP_STEP_MS = 2000;

interface Memo<Value> {
  /** Undefined while the file is too new for its times to be trusted. */
  version: Stats | undefined;
  /** Kept only for as long. */
  source: string | undefined;
  value: Value;
}

const isSameVersion = (one: Stats, other: Stats): boolean =>
  one.ino === other.ino &&
  one.size === other.size &&
  one.mtimeMs === other.mtimeMs &&
  one.ctimeMs === other.ctimeMs;

/** Remembers what was learnt from each file until the file changes. Gives undefined if it cannot be read. */
export function memoisedByFile<Value>(
  learn: (file: string, source: string) => Value,
): (file: string) => Value | undefined {
  const memos = new Map<string, Memo<Value>>();
  return (file) => {
    const stats = statOf(file);
    if (!stats?.isFile()) return undefined;
    const memo = memos.get(file);
    if (memo?.version && isSameVersion(memo.version, stats)) return memo.value;
    const isSettled = now() - stats.ctimeMs > TIMESTAMP_STEP_MS;
    const source = readText(file);
    if (source === undefined) return undefined;
    const value = memo?.source === source ? memo.value : learn(file, source);
    memos.set(
      file,
      isSettled ? { version: stats, source: undefined, value } : { version: undefined, source, value },
    );
    return value;
  };
}
