import { now } from './builtins';

const LIFETIME_MS = 1000;

/** Goes up when all that is remembered may be wrong. */
let era = 0;

export const forgetBriefMemos = (): void => void era++;

/** Remembers what was read from disk for long enough to load a test file, but not until a watcher's next run. */
export function brieflyMemoised<Value>(compute: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>();
  let expiry = 0;
  let ownEra = era;
  return (key) => {
    if (now() > expiry || ownEra !== era) {
      values.clear();
      expiry = now() + LIFETIME_MS;
      ownEra = era;
    }
    if (values.has(key)) return values.get(key) as Value;
    const value = compute(key);
    values.set(key, value);
    return value;
  };
}
