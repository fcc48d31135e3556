// A test may stub any built-in, such as `JSON.parse` or `Array.prototype.push`, and our code must go on using the real
// one. This file stands at the top of each bundle that runs beside tests, and scripts/keep-built-ins.mjs makes the rest
// of the bundle go through it:
//
//   list.push(item)   becomes   intact_push(list).push(item)
//
// where `intact_push` gives the list itself, or while a `push` is replaced, `intact(list, 'push')`.
//
// The first bundle of a realm saves the built-ins for all, since a later one may load while a stub is in place.

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Holder = Record<PropertyKey, Method>;

interface Saved {
  /**
   * The constructors, and copies of the objects that only hold functions (`toolboxes`), such as `JSON` and `Reflect`.
   */
  globals: Record<string, object>;
  /** By key: each object that has such a method, and the method. */
  methods: Record<PropertyKey, { holder: Holder; method: Method }[]>;
  getPrototypeOf(value: object): Holder | null;
  hasOwn(value: object, key: PropertyKey): boolean;
  apply(method: Method, receiver: unknown, args: unknown[]): unknown;
}

/** scripts/keep-built-ins.mjs gives both lists of global names. */
declare const LIVESEAM_BUILT_INS: { constructors: string[]; toolboxes: string[] };

function save(): Saved {
  const { constructors, toolboxes } = LIVESEAM_BUILT_INS;
  const globals: Saved['globals'] = {};
  const methods = Object.create(null) as Saved['methods'];
  for (const name of toolboxes)
    globals[name] = Object.create(
      null,
      Object.getOwnPropertyDescriptors(Reflect.get(globalThis, name) ?? {}),
    );
  for (const name of constructors) {
    const type = (globals[name] = Reflect.get(globalThis, name));
    for (const holder of [type, type.prototype ?? {}] as Holder[]) {
      for (const key of Reflect.ownKeys(holder)) {
        const method: unknown = Object.getOwnPropertyDescriptor(holder, key)!.value;
        if (typeof method === 'function') (methods[key] ??= []).push({ holder, method: method as Method });
      }
    }
  }
  return {
    globals,
    methods,
    getPrototypeOf: Object.getPrototypeOf,
    hasOwn: Object.hasOwn,
    apply: Reflect.apply,
  };
}

const KEY = Symbol.for('liveseam.builtIns');
const realm = globalThis as { [KEY]?: Saved };
if (!realm[KEY]) Object.defineProperty(realm, KEY, { value: save(), configurable: true });
const { methods, getPrototypeOf, hasOwn, apply } = realm[KEY]!;

export const { globals } = realm[KEY]!;

/** The real method of a constructor or a prototype. */
export function savedMethod(holder: Holder | null, key: PropertyKey): Method | undefined {
  const saved = methods[key] ?? [];
  // An index loop, because `for…of` and `find` use built-ins that a test may have stubbed.
  for (let index = 0; index < saved.length; index++)
    if (saved[index]!.holder === holder) return saved[index]!.method;
  return undefined;
}

/**
 * If `value[key]` is a built-in method, returns an object whose `key` calls the original method on `value`. Otherwise
 * returns `value`.
 */
export function intact(value: unknown, key: PropertyKey): unknown {
  let owner = (value ?? null) as Holder | null;
  while (owner !== null && !hasOwn(owner, key)) owner = getPrototypeOf(owner);
  const method = savedMethod(owner, key);
  if (!method) return value;
  const standIn = {
    // `this` is something else if the method was borrowed, as in `Object.prototype.toString.call(other)`.
    [key](this: unknown, ...args: unknown[]): unknown {
      return apply(method, this === standIn ? value : this, args);
    },
  };
  return standIn;
}

/** In place of `new Set(items)` and `new Map(items)`, which call whatever `add` or `set` is there. */
export function collect(collection: object, key: 'add' | 'set', items: unknown): object {
  const method = savedMethod(getPrototypeOf(collection), key)!;
  for (const item of intact(items ?? [], Symbol.iterator) as Iterable<unknown[]>)
    apply(method, collection, key === 'add' ? [item] : item);
  return collection;
}
