// Patches on Node's built-in modules. The loader and the runner use the same objects as the user's code, so a patch is
// never simply written to one. The user's packages are not compiled, and so have no lookups. For them the property gets
// a switch: a function or a getter that gives the patch if such a package is the caller, and otherwise the real value.
import { remember } from '@liveseam/protocol';
import type { AnyFunction, Bag, System } from '@liveseam/runtime';
import { isCalledByUsersPackage } from './callers';
import { builtinId } from './ids';

// Taken now, before a test can spy on them.
const { getBuiltinModule } = process;
const { builtinModules, syncBuiltinESMExports } = getBuiltinModule('node:module');
const { promisify } = getBuiltinModule('node:util');

const families = new Map<string, object[]>();
/** The properties of each built-in as compiled code first found them. */
const asLoaded = new Map<Bag, Record<string, PropertyDescriptor>>();
const switches = new WeakSet<object>();

/** The exports of a built-in and of its subpaths, such as `fs` and `fs/promises`. Empty for any other specifier. */
export function builtinsAt(specifier: string): object[] {
  const name = builtinId(specifier)?.slice('node:'.length);
  // These two are globals as well, and a spy on a global must be on the object itself.
  if (name === undefined || name === 'process' || name === 'console') return [];
  return remember(families, name, () => {
    const names = [name, ...builtinModules.filter((each) => each.startsWith(`${name}/`))];
    const family = names.map((each) => getBuiltinModule(`node:${each}`) as Bag);
    for (const each of family) remember(asLoaded, each, () => Object.getOwnPropertyDescriptors(each));
    return family;
  });
}

/**
 * Makes `import { readFile } from 'node:fs'` show what is on the module's object now. Node does that for all built-ins
 * at once, so other libraries' stubs are taken off meanwhile. They would stay in those imports after being restored.
 */
function updateNamedImports(): void {
  const stubs = [...asLoaded].flatMap(([holder, properties]) =>
    Object.entries(properties).flatMap(([key, { value: real, writable }]) => {
      const now = Object.getOwnPropertyDescriptor(holder, key);
      const isStub = writable && now?.writable && now.value !== real && !switches.has(now.value as object);
      return isStub ? [{ holder, key, real: real as unknown, stub: now.value as unknown }] : [];
    }),
  );
  for (const { holder, key, real } of stubs) holder[key] = real;
  syncBuiltinESMExports();
  for (const { holder, key, stub } of stubs) holder[key] = stub;
}

/** Gives the patch or the real value, depending on who has called `callee`. */
type Choose = (callee: object) => unknown;

function switchFor(real: AnyFunction, choose: Choose): AnyFunction {
  function either(this: unknown, ...args: unknown[]): unknown {
    const chosen = choose(either) as AnyFunction;
    if (!new.target) return Reflect.apply(chosen, this, args);
    return Reflect.construct(chosen, args, new.target === either ? chosen : new.target);
  }
  either.prototype = real.prototype;
  const { name, length, [promisify.custom]: custom } = real as AnyFunction & Bag;
  Object.defineProperties(either, { name: { value: name }, length: { value: length } });
  if (custom && custom !== real) {
    const value = switchFor(custom as AnyFunction, (callee) => promisify(choose(callee) as AnyFunction));
    Object.defineProperty(either, promisify.custom, { value, configurable: true });
  }
  switches.add(either);
  return Object.setPrototypeOf(either, real) as AnyFunction;
}

export const showToPackages: System['showToPackages'] = ({ holder, key }, patched, entries) => {
  const original = Object.getOwnPropertyDescriptor(holder, key);
  if (!original?.configurable) return () => {};
  const real = (holder as Bag)[key];
  let isOn = true;
  const isShownTo = (callee: object): boolean => isOn && isCalledByUsersPackage(callee, entries);
  const choose: Choose = (callee) => (isShownTo(callee) ? patched() : real);
  // This must not be `choose(get)`. Bun would drop the frame of `get` in that tail call, and the search starts from it.
  const get = (): unknown => (isShownTo(get) ? patched() : real);
  const set = (value: unknown): void => void Object.defineProperty(holder, key, { value, writable: true });
  const ours: PropertyDescriptor =
    typeof real === 'function'
      ? { value: switchFor(real as AnyFunction, choose), writable: true }
      : { get, set };
  Object.defineProperty(holder, key, ours);
  updateNamedImports();
  return () => {
    isOn = false;
    const now = Object.getOwnPropertyDescriptor(holder, key);
    // Another library may have put its own stub over the switch, and will put the switch back.
    if (now?.value === ours.value && now?.get === ours.get) Object.defineProperty(holder, key, original);
    updateNamedImports();
  };
};
