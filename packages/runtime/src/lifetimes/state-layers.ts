// A layer holds state for each mock function, and reads through to the layer around it until that state changes.
import type { Table } from '../support/field-table';
import type { Bag } from '../support/values';

interface Entry {
  /** Undefined once it has been cleared. */
  state: Bag | undefined;
  serial: number;
  /** For a copy of an outer layer's state: how it was then. */
  original?: Bag;
  /** Set while only one user of the layer has touched it. */
  user?: object;
}

let lastSerial = 0;

function copyOf(state: Bag): Bag {
  const copy = {};
  for (const key of Reflect.ownKeys(state)) {
    const value = state[key];
    Reflect.defineProperty(copy, key, {
      ...Reflect.getOwnPropertyDescriptor(state, key),
      value: Array.isArray(value) ? [...value] : value,
    });
  }
  return copy;
}

const isSame = (one: unknown, other: unknown): boolean =>
  Array.isArray(one) && Array.isArray(other)
    ? one.length === other.length && one.every((item, index) => item === other[index])
    : one === other;

function areAlike(one: Bag, other: Bag): boolean {
  for (const key in one) if (!isSame(one[key], other[key])) return false;
  return true;
}

/** A `user` is one of the test files that share a layer. What only one of them has touched, no other can clear. */
export class StateLayer {
  /** Entries from before this, here and further out, do not count. */
  private clearedAt = 0;
  private readonly clearedBy = new WeakMap<object, number>();

  constructor(
    private readonly outer: () => StateLayer | undefined,
    private readonly entries: Table<Entry> = new WeakMap(),
  ) {}

  /** A copy that has only been read does not count: the outer layer may have changed since. */
  private find(mock: object): Entry | undefined {
    const own = this.entries.get(mock);
    if (own?.original && !areAlike(own.state!, own.original)) own.original = undefined;
    const entry = own && !own.original ? own : this.outer()?.find(mock);
    const clearedAt = own?.user ? (this.clearedBy.get(own.user) ?? 0) : this.clearedAt;
    return entry && entry.serial > clearedAt ? entry : undefined;
  }

  get(mock: object, user?: object): object | undefined {
    const own = this.entries.get(mock);
    if (own && own.user !== user) own.user = undefined;
    const found = this.find(mock);
    if (found === own || !found?.state) return found?.state;
    if (own?.original && areAlike(own.original, found.state)) return own.state;
    const copy = { state: copyOf(found.state), serial: ++lastSerial, original: copyOf(found.state) };
    this.entries.set(mock, copy);
    return copy.state;
  }

  set(mock: object, state: object | undefined, user?: object): void {
    const earlier = this.entries.get(mock);
    const isShared = earlier !== undefined && earlier.user !== user;
    this.entries.set(mock, { state: state as Bag, serial: ++lastSerial, user: isShared ? undefined : user });
  }

  clear(user?: object): void {
    this.clearedAt = lastSerial;
    if (user) this.clearedBy.set(user, lastSerial);
  }
}
