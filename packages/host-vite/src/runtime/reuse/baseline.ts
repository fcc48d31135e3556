// Remembers what some shared state was before any test file ran, finds what has changed since, and puts it back.
import { attempt } from '@liveseam/protocol';

/** What a place holds under one key. Most places hold properties, and the others use only `value`. */
export type Entry = PropertyDescriptor;

/** Shared state that can be read as a table, such as an object's properties or an element's attributes. */
export interface Place<Key = unknown> {
  /** How a warning calls one entry. */
  nameOf(key: Key): string;
  /** Goes through the entries. It builds no table, since thousands of places are read after each test file. */
  read(visit: (key: Key, entry: Entry) => void): void;
  /** Removes the entry if `entry` is undefined. `all` is the whole table, for a place whose entries have an order. */
  write(key: Key, entry: Entry | undefined, all: Map<Key, Entry>): void;
}

/** `now` is undefined for an entry that has been removed. */
export interface Change {
  place: Place;
  key: unknown;
  now: Entry | undefined;
}

export const isSameEntry = (one: Entry | undefined, other: Entry | undefined): boolean =>
  one && other
    ? Object.is(one.value, other.value) &&
      one.get === other.get &&
      one.set === other.set &&
      one.writable === other.writable &&
      one.enumerable === other.enumerable &&
      one.configurable === other.configurable
    : one === other;

/** A place with a single value, such as the working directory. */
export const valuePlace = <Value>(name: string, get: () => Value, set: (value: Value) => unknown): Place => ({
  nameOf: () => name,
  read: (visit) => visit(name, { value: get() }),
  write: (_, entry) => void set(entry!.value as Value),
});

/** A list whose items are all different. A package's items then stay, at whatever index a test file's put them. */
export const listPlace = (name: string, list: unknown[]): Place => ({
  nameOf: () => name,
  read: (visit) => new Set(list).forEach((item) => visit(item, {})),
  write: (_, __, all) => void list.splice(0, list.length, ...all.keys()),
});

function tableOf(place: Place): Map<unknown, Entry> {
  const table = new Map<unknown, Entry>();
  place.read((key, entry) => table.set(key, entry));
  return table;
}

export class Baseline {
  private readonly tables = new Map<Place, Map<unknown, Entry>>();

  /**
   * Places are put back in the order in which they were added. A place that is watched already is taken as it is now.
   */
  watch(place: Place): void {
    this.tables.set(place, tableOf(place));
  }

  private changesIn(place: Place, found: Change[] = []): Change[] {
    const table = this.tables.get(place)!;
    let stillThere = 0;
    place.read((key, now) => {
      const before = table.get(key);
      if (before) stillThere++;
      if (!isSameEntry(now, before)) found.push({ place, key, now });
    });
    if (stillThere === table.size) return found;
    const now = tableOf(place);
    for (const key of table.keys()) if (!now.has(key)) found.push({ place, key, now: undefined });
    return found;
  }

  changes(): Change[] {
    const found: Change[] = [];
    for (const place of this.tables.keys()) this.changesIn(place, found);
    return found;
  }

  /** Makes a change part of the baseline, so that it stays. */
  keep({ place, key, now }: Change): void {
    if (now) this.tables.get(place)!.set(key, now);
    else this.tables.get(place)!.delete(key);
  }

  /** Undoes the changes that `isWanted` picks. Returns the names of those that could not be undone, and so stay. */
  restore(isWanted: (change: Change) => boolean = () => true): string[] {
    const left: Change[] = [];
    for (const [place, table] of this.tables) {
      const changes = this.changesIn(place).filter(isWanted);
      // A write may throw, or do nothing. Reading the place again tells of both.
      for (const { key } of changes) attempt(() => place.write(key, table.get(key), table));
      if (changes.length > 0) left.push(...this.changesIn(place).filter(isWanted));
    }
    for (const change of left) this.keep(change);
    return left.map(({ place, key }) => place.nameOf(key));
  }
}
