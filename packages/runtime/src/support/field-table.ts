// A WeakMap keeps the room that it once needed, which for one that lasts the whole run comes to megabytes. This table
// keeps each value in a private field of its key, so both go together.
import { isObject } from './values';

export interface Table<Value> {
  get(key: object): Value | undefined;
  set(key: object, value: Value): unknown;
}

/** A subclass adds its fields to whatever this constructor returns. */
class Host {
  constructor(key: object) {
    return key;
  }
}

export function createFieldTable<Value>(): Table<Value> {
  return class Field extends Host {
    #value: Value | undefined;

    static get(key: object): Value | undefined {
      return isObject(key) && #value in key ? key.#value : undefined;
    }

    static set(key: object, value: Value): void {
      (#value in key ? key : new Field(key)).#value = value;
    }
  };
}
