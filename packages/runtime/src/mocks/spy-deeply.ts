// A value that behaves as the real one, with a spy on every function and method in it. The real one gets no spy, since
// other test files may share it. Plain data stays as it is, so that it can be compared and cloned.
import { remember } from '@liveseam/protocol';
import { callThrough } from '../patches/call-through';
import { withReceiver } from '../support/receivers';
import { type AnyFunction, type Bag, define, isObject } from '../support/values';
import { addOwnMethods, isForPromisify } from './automock';
import { hasPrivateState, holdsFunctions, memberKeysOf, memberOf, needsRealThis } from './members';
import { createOverlay } from './overlay';

const { [Symbol.hasInstance]: inherits } = Function.prototype;

class DeepSpy {
  private readonly shown = new WeakMap<object, unknown>();
  /** For each overlay that shares the real object's state: that object. */
  private readonly sharing = new WeakMap<object, Bag>();

  constructor(private readonly sharesState: boolean) {}

  of(value: unknown): unknown {
    return holdsFunctions(value) ? remember(this.shown, value, () => this.create(value)) : value;
  }

  /** A method gets the overlay where it can, so that its calls of other methods are recorded. */
  private receiverFor(method: AnyFunction, given: unknown): unknown {
    const real = this.sharing.get(given as object);
    return real && needsRealThis(method) ? real : given;
  }

  /** Two objects that share a method each get a spy on it. */
  private member(key: PropertyKey, value: unknown): unknown {
    if (typeof value !== 'function' || this.shown.has(value) || !holdsFunctions(value)) return this.of(value);
    const method = value as unknown as AnyFunction;
    if (isForPromisify(key)) return method;
    if (typeof key === 'symbol') return withReceiver(method, (given) => this.receiverFor(method, given));
    return holdsFunctions(method.prototype) ? this.of(method) : this.create(value);
  }

  /** The instances that the spy makes inherit spies, and those that the real class makes count as its instances. */
  private classMembers(real: Bag): Bag {
    const own = Object.create(null) as Bag;
    const { prototype: base } = real;
    if (typeof real !== 'function' || !isObject(base)) return own;
    const methods = memberKeysOf(base).filter(
      (key) => typeof key === 'string' && typeof memberOf(base, key) === 'function',
    );
    if (methods.length === 0) return own;
    const prototype = Object.create(base) as Bag;
    for (const key of methods) define(prototype, key, callThrough(memberOf(base, key) as AnyFunction), false);
    function hasInstance(this: Bag, value: unknown): boolean {
      return inherits.call(this.prototype === prototype ? real : this, value);
    }
    define(own, 'prototype', prototype, false);
    define(own, Symbol.hasInstance, hasInstance, false);
    return own;
  }

  private create(real: Bag): unknown {
    const method = real as unknown as AnyFunction;
    const own = this.classMembers(real);
    const sharesState = this.sharesState || hasPrivateState(real);
    const overlay = createOverlay({
      real,
      own,
      sharesState,
      show: (key, value) => (key === 'prototype' ? value : this.member(key, value)),
      calls: {
        apply: (_, given, args) => {
          const receiver = this.receiverFor(method, given);
          const result = Reflect.apply(method, receiver, args);
          return result === receiver ? given : result;
        },
        construct: (_, args, newTarget) =>
          addOwnMethods(
            Reflect.construct(method, args, newTarget),
            own.prototype ? [own.prototype as Bag] : [],
          ),
      },
    });
    if (sharesState) this.sharing.set(overlay, real);
    return typeof real === 'function' ? callThrough(overlay as unknown as AnyFunction) : overlay;
  }
}

/** `sharesState`: what methods write goes to the real objects, where a real module's own code reads it. */
export const spyDeeply = (value: unknown, sharesState: boolean): unknown =>
  new DeepSpy(sharesState).of(value);
