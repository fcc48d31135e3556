// Reports hoisted code that has read a value too early. In `config.url = x; mock(path, () => connect(config))`, the
// factory runs before the assignment, unless that is hoisted too. So compiled code samples the value when the hoisted
// code runs, and again at the place where that code was written.
import { isObject, type WatchDepth } from '@liveseam/protocol';
import { host } from '../host/current';
import type { Importer } from '../modules/records';
import { failure } from '../support/errors';
import { findDescriptor } from '../support/values';

/** A value may refer to a large part of the heap, so a sample stops after this many entries. */
const MOST_ENTRIES = 10_000;

/** The keys and values that an object holds. No getter runs, and a function counts as holding nothing. */
function entriesOf(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  if (value instanceof Map || value instanceof Set) return [...value.entries()].flat();
  if (host().system.isEnvironment(value)) return Object.entries(value).flat();
  const keys = ArrayBuffer.isView(value) ? [] : Object.keys(value);
  return keys.flatMap((key) => [key, Object.getOwnPropertyDescriptor(value, key)?.value]);
}

/** A flat list of what the value at the path `keys` holds, down to `depth`. Two samples differ if it has changed. */
function sample(root: unknown, keys: string[], depth: WatchDepth): unknown[] {
  const isOfHost = root === globalThis || host().system.isEnvironment(root);
  let value = root;
  for (const key of keys) {
    if (!isObject(value)) break;
    // Do not run a getter, which may have side effects. Sample the members of its object instead.
    const found: PropertyDescriptor | undefined = isOfHost
      ? { value: value[key] }
      : findDescriptor(value, key);
    if (found?.get) return sample(value, [], 'members');
    value = found?.value;
  }
  if (depth !== 'all') return [value, ...(depth === 'members' ? entriesOf(value) : [])];
  const seen = new Set([value]);
  const entries: unknown[] = [value];
  for (const each of seen) {
    for (const entry of entries.length < MOST_ENTRIES ? entriesOf(each) : []) {
      entries.push(entry);
      seen.add(entry);
    }
  }
  return entries;
}

/** Takes the first sample. Returns the function that takes the second, and reports a difference. */
export function watch(
  { file }: Importer,
  line: number,
  text: string,
  root: unknown,
  keys: string[],
  { depth, isSure }: { depth: WatchDepth; isSure: boolean },
): () => void {
  const before = sample(root, keys, depth);
  return () => {
    const after = sample(root, keys, depth);
    if (after.length === before.length && after.every((each, index) => Object.is(each, before[index])))
      return;
    // If only the contents have changed, a function that got the object may have kept it without reading it, and then
    // sees the change. So that gives a warning, and not an error.
    const isStale = isSure && (depth !== 'all' || !Object.is(before[0], after[0]));
    const problem = `${file}:${line} is hoisted, and ${isStale ? 'used' : 'may have used'} ${text} before the code above it had changed that.`;
    const remedy =
      'Wrap the statement that changes it in hoisted(), or if that is an import with no names, put it first.';
    const error = failure('CANNOT_HOIST', `${problem} ${remedy}`);
    if (isStale) throw error;
    host().system.warn(error.message);
  };
}
