// What the lookups of a module's own variables have in common. They sleep as lookup.ts describes.
import type { Read, Reader } from '@liveseam/protocol';
import { wakeOnChange } from '../modules/changes';
import { callable, unchanged } from './lookup';

export abstract class VariableLookup implements Reader {
  read!: Read;
  callee!: Read;

  constructor(private readonly variable: unknown) {
    this.wake();
  }

  wake(): void {
    this.read = this.resolve;
    this.callee = this.resolveCallee;
  }

  protected sleep(): void {
    wakeOnChange(this);
    this.read = unchanged;
  }

  protected abstract resolve(value: unknown): unknown;

  private resolveCallee(value: unknown): unknown {
    const found = this.read(value);
    if (this.read === unchanged && typeof found === 'function') this.callee = unchanged;
    return callable(found, this.variable);
  }
}
