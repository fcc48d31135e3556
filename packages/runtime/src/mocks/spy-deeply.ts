// A value that behaves as the real one, with a spy on every function and method in it. The real one gets no spy, since
// other test files may share it. Plain data stays as it is, so that it can be compared and cloned.
import { remember } from '@liveseam/protocol';
import { callThrough } from '../patches/call-through';
import { createMockFunction } from '../patches/mock-function';
import { sourceOf, withReceiver } from '../support/receivers';
import { type AnyFunction, type Bag, define, isObject, prototypesOf } from '../support/values';
import { addOwnMethods, isForPromisify } from './automock';
import { hasPrivateState, holdsFunctions, memberKeysOf, memberOf, needsRealThis } from './members';
import { createOverlay } from './overlay';

const { [Symbol.hasInstance]: inherits } = Function.prototype;

const asFunction = (value: unknown): AnyFunction => value as AnyFunction;

class DeepSpy {
  private readonly shown = new WeakMap<object, unknown>();
  /** For each overlay that shares the real object's state: that object. */
  private readonly sharing = new WeakMap<object, Bag>();
  /** For a real class, and for its prototype: what has the spies on its methods. */
  private readonly spied = new WeakMap<object, Bag>();

  constructor(private readonly sharesState: boolean) {}

  of(value: unknown, sharesState = this.sharesState): unknown {
    return holdsFunctions(value) ? remember(this.shown, value, () => this.create(value, sharesState)) : value;
  }

  /** Each member now, so that it is known when a function returns it. */
  ofWhole(real: Bag): unknown {
    const whole = remember(this.shown, real, () => this.create(real, this.sharesState)) as Bag;
    for (const key of Object.keys(real)) if (memberOf(real, key) !== undefined) void whole[key];
    return whole;
  }

  private readonly realOf = (value: unknown): unknown => this.sharing.get(value as object) ?? value;

  /** A method gets the overlay where it can, so that its calls of other methods are recorded. */
  private receiverFor(method: AnyFunction, given: unknown): unknown {
    return needsRealThis(method) ? this.realOf(given) : given;
  }

  /** Real code gets real objects. */
  private call(method: AnyFunction, given: unknown, args: unknown[]): unknown {
    const receiver = this.receiverFor(method, given);
    const result = Reflect.apply(method, receiver, args.map(this.realOf));
    return result === receiver ? given : this.ofResult(result);
  }

  /** What real code gives back is the overlay again, or gets one if its class has spies. */
  private ofResult(result: unknown): unknown {
    if (typeof result !== 'object' || result === null) return result;
    const known = this.shown.get(result);
    if (known) return this.realOf(known) === result ? known : result;
    return this.spied.has(Object.getPrototypeOf(result)) ? this.of(result, true) : result;
  }

  /** An inherited method records its own calls, and passes them on to the spy of the class that it comes from. */
  private inherited(holder: Bag, key: PropertyKey): AnyFunction | undefined {
    const parent = Object.hasOwn(holder, key) ? undefined : this.spied.get(Object.getPrototypeOf(holder));
    function passOn(this: unknown, ...args: unknown[]): unknown {
      return asFunction(parent![key]).apply(this, args);
    }
    return parent && createMockFunction(passOn);
  }

  /** Two objects that share a method each get a spy on it. */
  private member(holder: Bag, key: PropertyKey, value: unknown): unknown {
    if (typeof value !== 'function' || this.shown.has(value) || !holdsFunctions(value)) return this.of(value);
    const method = asFunction(value);
    if (isForPromisify(key)) return method;
    if (typeof key === 'symbol') return withReceiver(method, (given) => this.receiverFor(method, given));
    if (holdsFunctions(method.prototype)) return this.of(method);
    return this.inherited(holder, key) ?? this.create(value, this.sharesState);
  }

  /** The instances that the spy makes inherit spies, and those that the real class makes count as its instances. */
  private classMembers(real: Bag): Bag {
    const own = Object.create(null) as Bag;
    const base = typeof real === 'function' ? (real as Bag).prototype : undefined;
    if (!isObject(base)) return own;
    const isMethod = (key: PropertyKey): boolean =>
      typeof key === 'string' && typeof memberOf(base, key) === 'function';
    const methods = memberKeysOf(base).filter(isMethod);
    if (methods.length === 0) return own;
    const prototype = Object.create(base) as Bag;
    for (const key of methods) define(prototype, key, this.member(base, key, memberOf(base, key)), false);
    this.spied.set(base, prototype);
    // Constants such as `Colour.RED` are compared by identity, wherever they turn up.
    for (const key of Object.keys(real)) {
      const value = memberOf(real, key);
      if (inherits.call(real, value)) this.shown.set(value as object, value);
    }
    function hasInstance(this: Bag, value: unknown): boolean {
      return inherits.call(this.prototype === prototype ? real : this, value);
    }
    define(own, 'prototype', prototype, false);
    define(own, Symbol.hasInstance, hasInstance, false);
    return own;
  }

  /** `target` is the class that was named with `new`. */
  private construct(real: AnyFunction, args: unknown[], target: Bag, prototype: Bag | undefined): Bag {
    const isOwn = !prototype || target.prototype === prototype;
    // Such a class may compare it with itself. Its constructor's own calls then go unrecorded.
    const needsReal = isOwn && this.realOf(target) === real && sourceOf(real).includes('new.target');
    const instance = Reflect.construct(
      real,
      args.map(this.realOf),
      needsReal ? real : asFunction(target),
    ) as Bag;
    if (!prototype) return instance;
    if (needsReal && Object.getPrototypeOf(instance) === real.prototype)
      Reflect.setPrototypeOf(instance, prototype);
    return addOwnMethods(instance, [prototype]);
  }

  private create(real: Bag, mustShare: boolean): unknown {
    const isFunction = typeof real === 'function';
    if (isFunction) this.of(prototypesOf(real)[0]);
    const own = this.classMembers(real);
    const prototype = own.prototype as Bag | undefined;
    const sharesState = mustShare || hasPrivateState(real);
    const overlay = createOverlay({
      real,
      own,
      sharesState,
      show: (key, value) => (key === 'prototype' ? value : this.member(real, key, value)),
      showResult: (value) => this.ofResult(value),
      calls: {
        apply: (_, given, args) => this.call(asFunction(real), given, args),
        construct: (_, args, target) =>
          this.construct(asFunction(real), args, target as unknown as Bag, prototype),
      },
    });
    if (sharesState) this.sharing.set(overlay, real);
    if (!isFunction) return overlay;
    const spy = callThrough(asFunction(overlay)) as unknown as Bag;
    this.spied.set(real, spy);
    // Through `this.constructor`, a method may reach private statics, which only the real class has.
    if (prototype && !/\bstatic\s[\w\s*]*#/.test(sourceOf(real)))
      define(prototype, 'constructor', spy, false);
    return spy;
  }
}

/** What methods write goes to the real objects, where the real module's own code reads it. */
export const spyOnModuleDeeply = (exports: unknown): unknown =>
  holdsFunctions(exports) ? new DeepSpy(true).ofWhole(exports) : exports;

export const spyOnValueDeeply = (value: Bag): unknown => new DeepSpy(false).ofWhole(value);
