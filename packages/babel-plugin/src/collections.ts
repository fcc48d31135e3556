import { remember } from '@liveseam/protocol';

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  remember(lists, key, () => []).push(item);
}

/** Like `Map.groupBy`, but an item can have any number of keys. */
export function group<Key, Item>(items: Iterable<Item>, keysOf: (item: Item) => Key[]): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) for (const key of keysOf(item)) append(groups, key, item);
  return groups;
}

/**
 * Binary search for the first item that passes, or the list's length if none does. The items that pass must all come
 * after those that do not.
 */
export function firstIndex<Item>(items: Item[], passes: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle]!)) high = middle;
    else low = middle + 1;
  }
  return low;
}
