// How every lookup sleeps and wakes.
//
// Compiled code calls `lookup.read(value)`, or `lookup.callee(value)` for a function that it is about to call. While no
// mock or patch applies, both are the identity function. The engine sees that at each call site, and removes the lookup
// from a hot loop. It could not do so if the sleeping path had any branch, such as `if (this.isAsleep)`.
import type { Read, Reader } from '@liveseam/protocol';
import { wakeOnChange } from '../modules/changes';

export const unchanged: Read = (value) => value;

/** For a value that is no function, gives one that throws. The engine's own error would name our code, not `name`. */
export function callable(value: unknown, name: unknown): unknown {
  if (typeof value === 'function') return value;
  return function thrower(): never {
    const error = new TypeError(`${String(name)} is not a ${new.target ? 'constructor' : 'function'}`);
    Error.captureStackTrace?.(error, thrower);
    throw error;
  };
}

export abstract class SleepingLookup implements Reader {
  read: Read = this.resolve;
  callee: Read = this.resolveCallee;

  /** `label` is the name in the error "… is not a function". */
  constructor(private readonly label: unknown) {}

  wake(): void {
    this.read = this.resolve;
    this.callee = this.resolveCallee;
  }

  /** Answers with `read`, and does no other work, until the next change to any mock or patch. */
  protected sleep(read = unchanged): void {
    wakeOnChange(this);
    this.read = read;
  }

  /** Gets the value that the code would have read without Liveseam, and gives the one that it must see. */
  protected abstract resolve(value: unknown): unknown;

  private resolveCallee(value: unknown): unknown {
    const found = this.read(value);
    if (this.read === unchanged && typeof found === 'function') this.callee = unchanged;
    return callable(found, this.label);
  }
}
