// Neither Mocha nor Jasmine tells where the body of a `describe` ends, so under `autoRestore` that global is wrapped.
import {
  type AnyFunction,
  type Bag,
  begin,
  captureFlow,
  createLifetime,
  currentFocus,
  currentScope,
  leave,
  runAs,
  type Scope,
} from '@liveseam/runtime';

type Declare = (real: AnyFunction, receiver: unknown, args: unknown[]) => unknown;

const ours = new WeakSet<object>();

function wrap(real: AnyFunction, handler: ProxyHandler<AnyFunction>): AnyFunction {
  if (ours.has(real)) return real;
  const wrapped = new Proxy(real, handler);
  ours.add(wrapped);
  return wrapped;
}

/** The runner goes on in its own flow, after a `done()` too. Its timers outlive the test, and would keep the test's. */
function runInFocus(real: AnyFunction, receiver: unknown, args: unknown[]): unknown {
  const inRunnersFlow = captureFlow();
  const apply: Declare = (...call) => inRunnersFlow(() => Reflect.apply(...call));
  const given = args.map((done) =>
    typeof done === 'function' ? new Proxy(done as AnyFunction, { apply }) : done,
  );
  return inRunnersFlow(() => runAs(currentFocus(), () => Reflect.apply(real, receiver, given)));
}

const inFocus: ProxyHandler<AnyFunction> = { apply: runInFocus };

/**
 * Gives a test or a hook a flow of its own, so that what it does after a timeout is known as its doing. A proxy keeps
 * its length, by which a runner knows that it takes a `done` callback.
 */
export const inOwnFlow = (body: unknown): unknown =>
  typeof body === 'function' ? new Proxy(body as AnyFunction, inFocus) : body;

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

/** Runs the body of each block in a lifetime of its own. `note` gets that with what the runner has returned. */
export function wrapBlocks(names: string[], note: (suite: unknown, block: Scope) => void): void {
  wrapGlobals(names, (real, receiver, args) => {
    const block = createLifetime('block', currentScope());
    begin(block);
    try {
      const suite: unknown = Reflect.apply(real, receiver, args);
      note(suite, block);
      return suite;
    } finally {
      leave(block);
    }
  });
}
