// Hoisted code runs before the statements above it that stay in place. This reports when one of those then changes a
// value that the hoisted code has already read.
import type { WatchDepth } from '@liveseam/protocol';
import { host } from '../host/current';
import type { Importer } from '../modules/records';
import { failure } from '../support/errors';
import { findDescriptor, isObject } from '../support/values';

/** A value may lead to a large part of the heap, so the comparison stops after this many entries. */
const MOST_ENTRIES = 10_000;

/** The keys and values that an object holds. No getter runs, and a function counts as holding nothing. */
function entriesOf(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  if (value instanceof Map || value instanceof Set) return [...value.entries()].flat();
  if (host().system.isEnvironment(value)) return Object.entries(value).flat();
  const keys = ArrayBuffer.isView(value) ? [] : Object.keys(value);
  return keys.flatMap((key) => [key, Object.getOwnPropertyDescriptor(value, key)?.value]);
}

/** A list that is the same for as long as the value at `keys` is. */
function sample(root: unknown, keys: string[], depth: WatchDepth): unknown[] {
  const isOfHost = root === globalThis || host().system.isEnvironment(root);
  let value = root;
  for (const key of keys) {
    if (!isObject(value)) break;
    // A getter, such as the `size` of a map, may have effects. The members that it computes from stand in for it.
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
    // A function that was handed the value may only have kept it, and then sees the change.
    const isStale = isSure && (depth !== 'all' || !Object.is(before[0], after[0]));
    const problem = `${file}:${line} is hoisted, and ${isStale ? 'used' : 'may have used'} ${text} before the code above it had changed that.`;
    const remedy =
      'Wrap the statement that changes it in hoisted(), or if that is an import with no names, put it first.';
    const error = failure('CANNOT_HOIST', `${problem} ${remedy}`);
    if (isStale) throw error;
    host().system.warn(error.message);
  };
}
