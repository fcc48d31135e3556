// Neither Mocha nor Jasmine tells where the body of a `describe` ends, so their global functions are wrapped.
import { type AnyFunction, type Bag, coordinator, type Lifetime } from '@liveseam/runtime';

type Declare = (real: AnyFunction, receiver: unknown, args: unknown[]) => unknown;

const ours = new WeakSet<object>();

function wrap(real: AnyFunction, handler: ProxyHandler<AnyFunction>): AnyFunction {
  if (ours.has(real)) return real;
  const wrapped = new Proxy(real, handler);
  ours.add(wrapped);
  return wrapped;
}

/** Sends each call of these globals, and of their `only` and `skip`, through `declare`. */
export function wrapGlobals(names: string[], declare: Declare): void {
  const handler: ProxyHandler<AnyFunction> = {
    apply: declare,
    get(real, key) {
      const value = (real as unknown as Bag)[key];
      const isVariant = (key === 'only' || key === 'skip') && typeof value === 'function';
      return isVariant ? wrap(value as AnyFunction, handler) : value;
    },
  };
  const globals = globalThis as Bag;
  for (const name of names)
    if (typeof globals[name] === 'function') globals[name] = wrap(globals[name] as AnyFunction, handler);
}

/** Reports the body of each block. `note` gets the runner's suite with the block, so that its tests can resume it. */
export function wrapBlocks(names: string[], note: (suite: unknown, block: Lifetime) => void): void {
  wrapGlobals(names, (real, receiver, args) => {
    // `coordinator.during` would add stack frames, and Jasmine counts those between `describe` and the user's file.
    const block = coordinator.enter(undefined, 'block');
    try {
      const suite: unknown = Reflect.apply(real, receiver, args);
      note(suite, block);
      return suite;
    } finally {
      coordinator.exit(block);
    }
  });
}
