// A replacement for a WeakMap that lasts the whole run. A WeakMap never shrinks after its keys are collected, which can
// waste megabytes. This table stores each value in a private field of its key, so both are freed together.
import { isObject } from '@liveseam/protocol';

export interface Table<Value> {
  get(key: object): Value | undefined;
  set(key: object, value: Value): unknown;
}

/** A subclass adds its private fields to whatever the base constructor returns, which here is any given object. */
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
