// Hosts report here when their runner's blocks, tests, hooks and fixtures start and end. This file alone decides how
// long the changes last that are made in each.
import { finallyAfter, quote } from '@liveseam/protocol';
import { host } from '../host/current';
import { actingScope, captureFlow, currentScope, flowOf, hasFlows, runnersPosition } from '../lifetimes/flow';
import { isAutoRestoring } from '../lifetimes/following';
import { begin, leave, switchTo } from '../lifetimes/lifetime';
import { createScope, fileAround, isRunning, isSelfContained, type Scope } from '../lifetimes/scope';
import { failure } from '../support/errors';
import type { AnyFunction } from '../support/values';
import { scopeOfFile, setUpScope } from './files';

export { trustFlows } from '../lifetimes/flow';

/** What `declare`, `enter` and `moveTo` return. */
export type Lifetime = Pick<Scope, 'kind' | 'refusal'>;

/**
 * Names a lifetime: by the runner's own object for it, by a `Lifetime`, by a file's id, or by null for the set-up.
 */
export type Key = object | string | null;

/** A `hook` runs for each test. A hook that runs once for a block is simply code in that block. */
export type Kind = 'file' | 'block' | 'test' | 'hook';

const lifetimes = new WeakMap<object, Scope>();

function find(key: Key | undefined): Scope | undefined {
  if (key === null) return setUpScope();
  return typeof key === 'string' ? scopeOfFile(key) : key && lifetimes.get(key);
}

function asLifetime(scope: Scope): Scope {
  lifetimes.set(scope, scope);
  return scope;
}

const createHook = (parent: Scope, owner: Scope): Scope =>
  Object.assign(createScope('hook', parent), { owner });

const outside = (kind: Scope['kind'], scope: Scope): Scope =>
  scope.kind === kind ? outside(kind, scope.parent!) : scope;

function create(kind: Kind, declaredIn: Scope): Scope {
  if (kind === 'hook') {
    // It runs inside a test. But a set-up file's hook works for the whole run, unless each test cleans up.
    const test = outside('hook', currentScope());
    return createHook(test, declaredIn === setUpScope() && !isSelfContained(test) ? declaredIn : test.owner);
  }
  const scope = createScope(kind, declaredIn);
  if (kind !== 'test' || isAutoRestoring()) return scope;
  // Without `autoRestore`, what a test changes lasts for its file, as the runners' own spies do. So does what the
  // blocks around it change from now on, since an after-all hook is there to undo what the tests have done.
  scope.owner = outside('block', declaredIn).owner;
  for (let block = declaredIn; block.kind === 'block'; block = block.parent!) block.owner = scope.owner;
  return scope;
}

/**
 * Returns the lifetime that has this key, and makes it if it is new. With no key it is always new. `parent` is where it
 * was declared, and is the running lifetime if it is left out.
 */
export function declare(key: Key | undefined, kind: Kind = 'block', parent?: Key): Lifetime {
  const known = find(key);
  const outer = find(parent);
  if (known?.kind === 'block' && outer && !isRunning(known)) known.parent = outer;
  const scope = asLifetime(known ?? create(kind, outer ?? currentScope()));
  if (key && typeof key === 'object') lifetimes.set(key, scope);
  return scope;
}

/** The lifetime starts, or a block resumes. It runs beside all the others that have been entered, until `exit`. */
export function enter(key: Key | undefined, kind?: Kind, parent?: Key): Lifetime {
  const lifetime = declare(key, kind, parent);
  begin(lifetime as Scope);
  return lifetime;
}

/** A hook or a fixture that fails or times out may never report its end, so it ends with the lifetime around it. */
function endHooksIn(scope: Scope): void {
  for (const inner of scope.inner) if (inner.kind === 'hook') endHook(inner);
}

function endHook(hook: Scope): void {
  endHooksIn(hook);
  if (isRunning(hook)) leave(hook);
}

export function exit(key: Key, outcome?: 'passed' | 'failed'): void {
  const scope = find(key)!;
  if (outcome === 'failed') scope.hasFailed = true;
  if (scope.kind === 'hook') return endHook(scope);
  if (scope.kind === 'test') {
    endHooksIn(scope);
    // A test that is retried starts afresh.
    if (key !== scope) lifetimes.delete(key as object);
  }
  leave(scope);
}

/** For a runner that does one thing at a time: exits the lifetime of the last call, and enters this one. */
export function moveTo(key: Key | undefined, kind?: Kind, parent?: Key): Lifetime {
  const lifetime = declare(key, kind, parent);
  if (lifetime !== runnersPosition()) endHooksIn(runnersPosition());
  switchTo(lifetime as Scope);
  return lifetime;
}

/** The `scope()` call that the running code is in, or else the lifetime that the runner has last moved to. */
export function here(): Lifetime {
  const acting = actingScope();
  return asLifetime(acting.kind === 'scope()' ? acting : runnersPosition());
}

/** A test has failed. If it has timed out, its code may go on, and `timedOut` is its title. */
export function noteFailure(key: Key, timedOut?: string): void {
  const test = find(key)!;
  if (test.kind !== 'test') return;
  test.hasFailed = true;
  if (timedOut === undefined || !isSelfContained(test) || hasFlows()) return;
  const problem = `The test ${quote(timedOut)} has timed out. If it goes on, what it patches or calls reaches later tests, since this host has no async context.`;
  host().system.warn(failure('SCOPE_OVERLAP', `${problem} Mend this test first.`).message);
}

/**
 * Runs the user's code, and the async work that it starts, as that of a lifetime. Following async flows slows every
 * promise down, so it is done only if other lifetimes may run at the same time, or if a late test must be told from the
 * next.
 */
export function run<Result>(key: Key, work: () => Result, mayOverlap = true): Result {
  const scope = find(key)!;
  if (scope.refusal) throw scope.refusal;
  return mayOverlap || isSelfContained(scope) ? flowOf(scope)(work) : work();
}

/**
 * For the runner's own code, which would not survive an error: returns a function that runs code in the lifetime's
 * flow. That function is native, so it adds no frame of ours to stack traces.
 */
export const flowFor = (key: Key): ReturnType<typeof flowOf> => flowOf(find(key)!);

/** Enters a block for its body, which may be async. Other blocks may be read or run while it waits. */
export function read<Result>(lifetime: Lifetime, body: () => Result): Result {
  const block = Object.assign(lifetime as Scope, { isBeingRead: true });
  begin(block);
  return finallyAfter(body, () => leave(Object.assign(block, { isBeingRead: false })));
}

/** Enters a lifetime, runs the work in it, and exits when the work has returned or settled. */
export function during<Result>(lifetime: Lifetime, work: () => Result, mayOverlap?: boolean): Result {
  enter(lifetime);
  return finallyAfter(
    () => run(lifetime, work, mayOverlap),
    () => exit(lifetime),
  );
}

/**
 * Wraps a test or a hook of a runner that uses `moveTo`, so that what it does after a timeout is known as its doing.
 * The runner itself must stay in its own flow, after a `done()` too, since its timers outlive the test.
 */
export function inOwnFlow(body: unknown): unknown {
  if (typeof body !== 'function' || !isAutoRestoring()) return body;
  // A proxy keeps the function's length, by which a runner knows that it takes a `done` callback.
  return new Proxy(body as AnyFunction, {
    apply(real, receiver, args: unknown[]) {
      const inRunnersFlow = captureFlow();
      const back: ProxyHandler<AnyFunction> = {
        apply: (...call) => inRunnersFlow(() => Reflect.apply(...call)),
      };
      const given = args.map((done) => (typeof done === 'function' ? new Proxy(done, back) : done));
      return run(asLifetime(runnersPosition()), () => Reflect.apply(real, receiver, given));
    },
  });
}

/**
 * Wraps a fixture, `(needs, use, …) => …`, so that its changes last as long as it does. The runner starts every fixture
 * inside the first test that needs it, even one that is to last for the file or the worker.
 */
export const asFixture = (fixture: AnyFunction, span: string): AnyFunction =>
  new Proxy(fixture, {
    async apply(real, receiver, [needs, use, ...rest]) {
      const outer = currentScope();
      const own = span === 'test' ? createHook(outer, outer.owner) : undefined;
      const owner = own ?? (span === 'file' ? fileAround(outer) : setUpScope());
      const starting = createHook(own ?? outer, owner);
      function useValue(value: unknown): unknown {
        endHook(starting);
        // A server that the fixture has started stays in this flow, and must not count as that first test's.
        starting.parent = owner;
        return (use as AnyFunction)(value);
      }
      if (own) begin(own);
      begin(starting);
      try {
        return await flowOf(starting)(() => Reflect.apply(real, receiver, [needs, useValue, ...rest]));
      } finally {
        endHook(own ?? starting);
      }
    },
  });
