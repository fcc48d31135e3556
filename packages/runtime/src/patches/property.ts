// Writes patches over one property of the user's object, and puts the original back. The object may be a proxy whose
// descriptors are untrue, so each write is checked by reading the property.
import { attempt } from '@liveseam/protocol';
import { host } from '../host/current';
import type { Binding } from '../modules/shape';
import { type Bag, findDescriptor, holds } from '../support/values';

/** A test value, written to learn whether an object keeps writes. A proxy may wrap a function, but not a string. */
const PROBE = 'liveseam: is this written?';

/** Maps each getter that we have written to the descriptor that it replaced. */
const beneath = new WeakMap<object, PropertyDescriptor>();

/** The original descriptor, if this one is an accessor that we have written to show patches. */
export function beneathAccessors(descriptor: PropertyDescriptor): PropertyDescriptor {
  const real = descriptor.get && beneath.get(descriptor.get);
  return real ? beneathAccessors(real) : descriptor;
}

export class Property {
  private readonly holder: Bag;
  private readonly key: PropertyKey;
  /** The property without patches, wherever on the prototype chain it was found. */
  real: PropertyDescriptor;
  private isOwn: boolean;
  /** The value that a read gave, if the descriptor has another. A proxy may compute its members. */
  private madeUp: { value: unknown } | undefined;
  /** The object ignores `defineProperty`, so it must be written to by assignment. */
  private isAssigned: boolean;

  constructor({ holder, key }: Binding) {
    this.holder = holder as Bag;
    this.key = key;
    this.real = findDescriptor(holder, key) ?? {};
    this.isOwn = Object.hasOwn(holder, key);
    // On Windows, Jest's `process.env` is a proxy that ignores `defineProperty`.
    this.isAssigned = host().system.isEnvironment(holder);
    if (this.real.get || this.real.set) return;
    const value = this.holder[key];
    if (!Object.is(value, this.real.value)) this.madeUp = { value };
  }

  readReal(receiver: unknown): unknown {
    if (this.madeUp) return this.madeUp.value;
    if (!this.isOwn) return Reflect.get(Object.getPrototypeOf(this.holder) ?? {}, this.key, receiver);
    return this.real.get ? this.real.get.call(receiver) : this.real.value;
  }

  /** Changes the value that lies beneath the patches. */
  writeReal(value: unknown): void {
    if (this.real.get) return;
    const isNew = this.real.configurable === undefined;
    const flags = isNew ? { enumerable: true, writable: true, configurable: true } : {};
    this.real = { ...flags, ...this.real, value };
    this.isOwn = true;
    this.madeUp &&= { value };
  }

  /**
   * Writes a value, and tells whether reads now give it. A proxy may give a function back bound or wrapped, so for an
   * object or a function that comes back changed, `PROBE` decides.
   */
  private shows(write: (value: unknown) => boolean, value: unknown): boolean {
    const isRead = (each: unknown): boolean => write(each) && Object.is(this.holder[this.key], each);
    return holds(() => isRead(value) || (Object(value) === value && isRead(PROBE) && write(value)));
  }

  private readonly assign = (value: unknown): boolean => Reflect.set(this.holder, this.key, value);

  private define(fields: PropertyDescriptor): boolean {
    const { enumerable, configurable } = this.real;
    // Patching an inherited method must not add it to `Object.keys()`. A property that is new altogether is listed.
    const flags = this.isOwn
      ? { enumerable, configurable }
      : { enumerable: configurable === undefined, configurable: true };
    return Reflect.defineProperty(this.holder, this.key, { ...flags, ...fields });
  }

  private readonly defineValue = (value: unknown): boolean => this.define({ value, writable: true });

  /** False if the object will not show it. */
  showValue(value: unknown): boolean {
    if (host().system.isEnvironment(this.holder))
      // Assigning undefined to a variable of the environment would store the text "undefined".
      return value === undefined ? delete this.holder[this.key] : this.assign(value);
    if (!this.isAssigned && this.shows(this.defineValue, value)) return true;
    if (!this.isAssigned) this.undefine();
    const isShown = this.shows(this.assign, value);
    this.isAssigned ||= isShown;
    return isShown;
  }

  /** False if the object will not show it. */
  showAccessor(accessor: Pick<PropertyDescriptor, 'get' | 'set'>): boolean {
    beneath.set(accessor.get!, this.real);
    return !this.isAssigned && this.shows(this.defineValue, PROBE) && holds(() => this.define(accessor));
  }

  private undefine(): void {
    if (this.isOwn) attempt(() => Reflect.defineProperty(this.holder, this.key, this.real));
    else attempt(() => Reflect.deleteProperty(this.holder, this.key));
  }

  putBack(): void {
    const { holder, key, real, madeUp } = this;
    if (!this.isAssigned && !madeUp) return this.undefine();
    const shown = holder[key];
    const value = this.readReal(holder);
    if (!host().system.isEnvironment(holder) || !this.isOwn) this.undefine();
    const now = holder[key];
    // A proxy may give a new function on each read. Then any function other than the patch counts as the real one.
    const isRemade =
      typeof now === 'function' && typeof value === 'function' && now !== shown && !this.isAssigned;
    if (Object.is(now, value) || isRemade || real.get) return;
    if (this.isAssigned || !this.shows(this.defineValue, value)) attempt(() => this.assign(value));
  }
}
