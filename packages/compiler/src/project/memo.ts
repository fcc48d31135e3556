// Remembers what was read from disk, within one process.
import { now, readText, statOf } from './builtins';

const LIFETIME_MS = 1000;

/** Goes up when everything that `brieflyMemoised` holds may be wrong. */
let generation = 0;

export const forgetBriefMemos = (): void => void generation++;

/** Remembers results for a second: long enough to load a test file, but not until a watcher's next run. */
export function brieflyMemoised<Value>(compute: (key: string) => Value): (key: string) => Value {
  let memo = { values: new Map<string, Value>(), expiry: 0, generation };
  return (key) => {
    if (now() > memo.expiry || memo.generation !== generation)
      memo = { values: new Map(), expiry: now() + LIFETIME_MS, generation };
    const { values } = memo;
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key) as Value;
  };
}

/** The coarsest clock of a common file system. Within this time, a second edit may leave the timestamps unchanged. */
const TIMESTAMP_STEP_MS = 2000;

/**
 * Remembers what was learnt from each file until the file changes, and gives undefined if it cannot be read. A file
 * is recognised by its timestamps, or by its text while it is too new for those to be trusted.
 */
export function memoisedByFile<Value>(
  learn: (file: string, source: string) => Value,
): (file: string) => Value | undefined {
  const memos = new Map<string, { value: Value; version?: string; source?: string }>();
  return (file) => {
    const stats = statOf(file);
    if (!stats?.isFile()) return undefined;
    const version = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const memo = memos.get(file);
    if (memo?.version === version) return memo.value;
    const isSettled = now() - stats.ctimeMs > TIMESTAMP_STEP_MS;
    const source = readText(file);
    if (source === undefined) return undefined;
    const value = memo?.source === source ? memo.value : learn(file, source);
    memos.set(file, isSettled ? { value, version } : { value, source });
    return value;
  };
}
