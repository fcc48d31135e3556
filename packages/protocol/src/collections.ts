/** The table's value for the key, which is made and stored if there is none. */
export function remember<Key, Value>(
  table: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => Value,
): Value {
  let value = table.get(key);
  if (value === undefined) table.set(key, (value = make()));
  return value;
}

/** Removes the item's last occurrence, and tells whether there was one. */
export function remove<Item>(list: Item[], item: Item): boolean {
  const index = list.lastIndexOf(item);
  if (index >= 0) list.splice(index, 1);
  return index >= 0;
}
