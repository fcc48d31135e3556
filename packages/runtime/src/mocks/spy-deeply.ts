// Puts a spy on every function and method in a value, at any depth. Plain data stays as it is.
//
// For a module, the spies go on the real objects, so that the module's own code meets them too. Where that is not
// wanted or not possible, they go on a copy: for `automock(value, { spy: true })`, for frozen objects, and for what the
// runner uses as well.
import { isObject } from '@liveseam/protocol';
import { bindingIn, currentExportsOf, holderOf, isCommonJs } from '../modules/shape';
import { lastingSpy } from '../patches/call-through';
import { behindSpy } from '../patches/spied-function';
import { defineLive, forwardTo, shallowCopy } from '../support/copies';
import { hasPrivateStatics } from '../support/function-code';
import {
  type AnyFunction,
  type Bag,
  define,
  isFlaggedEsModule,
  isMockFunction,
  prototypesOf,
} from '../support/values';
import { asObject } from './automock';
import {
  hasFixedMembers,
  hasPrivateState,
  holdsFunctions,
  isClassLike,
  isData,
  isEsModule,
  isExportGetter,
  isOffLimits,
  isPlainMethod,
  isSharedWithRunner,
  type Member,
  membersOf,
  methodsInherited,
  noteCommonJsExports,
} from './members';
import type { Mock } from './mock';
import { withEsModuleFlag } from './mock-exports';
import { patchRealObject } from './real-objects';

class DeepSpies {
  /** Maps each real value to what users get for it: the value itself, a copy or a spy. Those map to themselves. */
  private readonly shown = new WeakMap<object, Bag>();
  private readonly copies = new WeakSet<object>();
  /** Objects whose members have yet to get spies. With recursion, a long linked list would overflow the stack. */
  private readonly waiting: (() => void)[] = [];

  /** The patches on real objects belong to `mock`. Without one, only copies and new instances get spies. */
  constructor(private readonly mock?: Mock) {}

  /** Runs `start`, and then all the work that it has left waiting. */
  finish<Result>(start: () => Result): Result {
    const result = start();
    while (this.waiting.length > 0) for (const work of this.waiting.splice(0)) work();
    return result;
  }

  /** What users get for a value. With `inPlace`, the real objects in it may be patched; without, they are copied. */
  of(value: unknown, inPlace: boolean): unknown {
    if (!isObject(value) || isData(value)) return value;
    return this.shown.get(value) ?? this.create(value, inPlace);
  }

  create(real: Bag, mayPatch: boolean): Bag {
    const inPlace = mayPatch && !isSharedWithRunner(real);
    if (typeof real === 'function') return this.note(real, this.spyOnFunction(real, inPlace));
    if (isEsModule(real)) return this.spyOnExports(real, inPlace);
    const isCopied = inPlace ? hasFixedMembers(real) : holdsFunctions(real) || isData(real);
    if (!inPlace && !isCopied) return real;
    const holder = isCopied ? this.copyOf(real, inPlace) : real;
    // A non-extensible instance cannot get spies of its own, so put them on its prototype.
    if (!Object.isExtensible(holder)) this.of(prototypesOf(holder)[0], inPlace);
    this.waiting.push(() => this.spyOnMembers(holder, holder, inPlace));
    return this.note(real, holder);
  }

  private note(real: Bag, shown: Bag): Bag {
    this.shown.set(real, shown).set(shown, shown);
    return shown;
  }

  /**
   * A copy that reads its data from the real object. For `automock(value, { spy: true })` a write stays on the copy.
   * Writes go to the real object for a module's deep spies, and if the object has private state, which cannot be
   * copied.
   */
  private copyOf(real: Bag, inPlace: boolean): Bag {
    const copy = shallowCopy(real);
    const sharesState = inPlace || hasPrivateState(real);
    this.copies.add(copy);
    for (const { key, owner, value, get, enumerable } of membersOf(real)) {
      if (isExportGetter(owner, { get, enumerable })) noteCommonJsExports(copy);
      if (owner !== real || get || holdsFunctions(value)) continue;
      if (sharesState) Object.defineProperty(copy, key, forwardTo(real, key, enumerable));
      else defineLive(copy, key, () => real[key], enumerable);
    }
    return copy;
  }

  /** Puts a spy on a real object as a patch, which can be undone, or on a copy directly. */
  private put(holder: Bag, key: PropertyKey, fields: PropertyDescriptor): void {
    const { value, get } = fields;
    if (this.mock && !this.copies.has(holder))
      return patchRealObject(this.mock, { holder, key }, get ? { get } : { value }, false);
    // `enumerable` is left out, so an existing member keeps it, and a new member is not enumerable.
    Reflect.defineProperty(holder, key, { ...fields, ...(!get && { writable: true }), configurable: true });
  }

  /** For an ES module: a new object, so only importers meet the spies on its functions. An `export let` stays live. */
  private spyOnExports(real: Bag, inPlace: boolean): Bag {
    const spiedOn = (value: unknown): unknown => this.finish(() => this.of(value, inPlace));
    const exports = this.note(real, withEsModuleFlag(real, spiedOn));
    if (!isFlaggedEsModule(real)) delete exports.__esModule;
    for (const key of Object.keys(exports)) {
      const shown = this.of(real[key], inPlace);
      const binding = bindingIn(currentExportsOf(real) ?? real, key, 'require')!;
      // A frozen object was copied. Patch the export with the copy, so that the module's own code meets the spies too.
      if (inPlace && this.copies.has(shown as object))
        patchRealObject(this.mock!, binding, { value: shown }, true);
    }
    return exports;
  }

  private spyOnFunction(given: Bag, mayPatch: boolean): Bag {
    const real = behindSpy(given) as Bag;
    const hasMembers = !isMockFunction(real) && !isPlainMethod(real);
    const isClass = hasMembers && isClassLike(real);
    const inPlace = mayPatch && !(isClass && hasFixedMembers(real.prototype as Bag));
    const isCopied = hasMembers && (!inPlace || hasFixedMembers(real));
    const holder = isCopied ? this.copyOf(real, inPlace) : real;
    const onResult = (result: unknown, isNew: boolean): void => this.adopt(result, isNew ? spy : undefined);
    const spied = (isCopied ? holder : given) as unknown as AnyFunction;
    const spy = lastingSpy(spied, { onResult }) as unknown as Bag;
    if (hasMembers) this.waiting.push(() => this.spyOnMembers(holder, holder, inPlace));
    if (isClass) this.spyOnPrototype(real, holder, inPlace);
    return spy;
  }

  private spyOnPrototype(Class: Bag, holder: Bag, inPlace: boolean): void {
    const real = Class.prototype as Bag;
    if (inPlace) return void (this.shown.has(real) || this.create(real, true));
    const prototype = this.note(real, Object.create(real) as Bag);
    this.copies.add(prototype);
    this.waiting.push(() => this.spyOnMembers(real, prototype, false));
    holder.prototype = prototype;
    // Make `instanceof copy` true for instances of the real class. A subclass inherits this method, and must go by its
    // own prototype.
    function hasInstance(this: Bag, value: object): boolean {
      return Object.prototype.isPrototypeOf.call(this.prototype === prototype ? real : this.prototype, value);
    }
    define(holder, Symbol.hasInstance, hasInstance, false);
    // Constants such as `Colour.RED` are compared by identity, so they get no copy.
    for (const { value } of membersOf(Class)) if (hasInstance.call(holder, value)) this.note(value, value);
  }

  /** Gives `holder` a spy for each member of `real`. */
  private spyOnMembers(real: Bag, holder: Bag, inPlace: boolean): void {
    for (const member of membersOf(real)) {
      const { key, owner, value, get } = member;
      if (owner !== real && typeof value === 'function') {
        this.inherit(holder, key, Object.getPrototypeOf(real));
      } else if (get && owner === real && !isOffLimits(member)) {
        this.put(holder, key, { get: this.getterFor(member, inPlace), set: member.set });
      } else if (!isOffLimits(member)) {
        // Two objects that share a method each get a spy on it.
        const needsOwn = isPlainMethod(value) && !this.shown.has(value);
        const shown = needsOwn ? this.spyOnFunction(value, inPlace) : this.of(value, inPlace);
        if (shown !== value) this.put(holder, key, { value: shown });
      }
    }
  }

  private getterFor(member: Member, inPlace: boolean): AnyFunction {
    const show = isExportGetter(member.owner, member)
      ? (value: unknown): unknown => this.finish(() => this.of(value, inPlace))
      : (value: unknown): unknown => (this.adopt(value), value);
    return function () {
      return show(member.get!.call(this));
    };
  }

  /**
   * Gives `holder` its own spy for an inherited method. It calls whatever the prototype has at the time of the call.
   */
  private inherit(holder: Bag, key: PropertyKey, prototype: Bag): void {
    const current = (): unknown => (this.shown.get(prototype) ?? prototype)[key];
    const onResult = (result: unknown): void => this.adopt(result);
    this.put(holder, key, { value: lastingSpy(current() as AnyFunction, { current, onResult }) });
  }

  /** Gives a new instance of a spied class spies of its own. `maker` is the spy that constructed it, if one did. */
  private adopt(instance: unknown, maker?: Bag): void {
    if (typeof instance !== 'object' || !isObject(instance) || this.shown.has(instance)) return;
    const prototype = prototypesOf(instance).find((each) => this.shown.has(each));
    if (!prototype) return;
    this.note(instance, instance);
    for (const key of methodsInherited(instance, prototype)) this.inherit(instance, key, prototype);
    if (!maker || Object.getPrototypeOf(instance) !== prototype) return;
    Reflect.setPrototypeOf(instance, this.shown.get(prototype)!);
    // Make `instance.constructor` the spy, unless methods may use it to reach private statics, which the spy lacks.
    if (!hasPrivateStatics(prototype.constructor)) this.put(instance, 'constructor', { value: maker });
  }
}

export function spyOnModuleDeeply(mock: Mock, exports: unknown): unknown {
  const spies = new DeepSpies(mock);
  const isWhole = isCommonJs(exports) || typeof holderOf(exports) === 'function';
  const shown = spies.finish(() => spies.of(isWhole ? asObject(exports) : exports, true));
  return isWhole ? shown : withEsModuleFlag(shown as Bag);
}

export function spyOnValueDeeply(value: Bag): unknown {
  const spies = new DeepSpies();
  return spies.finish(() => spies.create(value, false));
}
