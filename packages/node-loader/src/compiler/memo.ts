import { now } from './builtins';

const LIFETIME_MS = 1000;

/** Remembers what was read from disk for long enough to load a test file, but not until a watcher's next run. */
export function brieflyMemoised<Value>(compute: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>();
  let expiry = 0;
  return (key) => {
    if (now() > expiry) {
      values.clear();
      expiry = now() + LIFETIME_MS;
    }
    if (values.has(key)) return values.get(key) as Value;
    const value = compute(key);
    values.set(key, value);
    return value;
  };
}
