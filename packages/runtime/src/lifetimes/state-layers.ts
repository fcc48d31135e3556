// A layer holds the state of mock functions for one scope. It shows the state of the layer around it until the scope
// changes that state, and from then on has a copy of its own.
import type { Table } from '../support/field-table';
import type { Bag } from '../support/values';

interface Entry {
  /** Undefined once it has been cleared. */
  state: Bag | undefined;
  serial: number;
  /** For a copy of an outer layer's state: a snapshot from when it was made, to tell whether it has changed. */
  original?: Bag;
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

export class StateLayer {
  /** Entries with a serial up to this one have been cleared, whether they are in this layer or an outer one. */
  private clearedAt = 0;

  constructor(
    private readonly outer: () => StateLayer | undefined,
    private readonly entries: Table<Entry> = new WeakMap(),
  ) {}

  /** A copy that has only been read does not count: the outer layer may have changed since. */
  private find(mock: object): Entry | undefined {
    const own = this.entries.get(mock);
    if (own?.original && !areAlike(own.state!, own.original)) own.original = undefined;
    const entry = own && !own.original ? own : this.outer()?.find(mock);
    return entry && entry.serial > this.clearedAt ? entry : undefined;
  }

  get(mock: object): object | undefined {
    const own = this.entries.get(mock);
    const found = this.find(mock);
    if (found === own || !found?.state) return found?.state;
    if (own?.original && areAlike(own.original, found.state)) return own.state;
    const copy = { state: copyOf(found.state), serial: ++lastSerial, original: copyOf(found.state) };
    this.entries.set(mock, copy);
    return copy.state;
  }

  set(mock: object, state: object | undefined): void {
    this.entries.set(mock, { state: state as Bag, serial: ++lastSerial });
  }

  clear(): void {
    this.clearedAt = lastSerial;
  }
}
