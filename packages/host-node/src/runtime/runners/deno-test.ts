// `deno test`, which gives each file a realm of its own. Its node:test and @std/testing/bdd declare their tests through
// `Deno.test` and its steps.
import { failUnreachableWaits, nodeSystem, wasStartedWith } from '@liveseam/node-system';
import { isObject, quote } from '@liveseam/protocol';
import {
  type AnyFunction,
  coordinator,
  failure,
  type Lifetime,
  type Runner,
  testFiles,
  warnUnlessImported,
} from '@liveseam/runtime';
import { cannotAsk } from './adapter';

type Hook = (callback: () => void) => void;

interface Deno {
  test: AnyFunction & { beforeEach?: Hook; afterEach?: Hook; afterAll?: Hook };
}

interface TestContext {
  step: AnyFunction;
}

const { Deno: deno } = globalThis as { Deno?: Deno };

let isFollowed = false;
let isReading: boolean | undefined;

/** False if this is not Deno. */
export function runAfterDenosTests(callback: () => void): boolean {
  deno?.test.afterAll?.(callback);
  return deno?.test.afterAll !== undefined;
}

/** A test file's realm ends with this event, and without the `exit` event of `process`. */
export function cleanUpAfterDenosFile(): void {
  if (!deno) return;
  (globalThis as unknown as EventTarget).addEventListener('unload', () => {
    // The realms share the process, and with it `process.env`, so the file's patches must be undone.
    testFiles.endRun();
    failUnreachableWaits();
  });
}

const SELECTING_FLAGS = ['--watch', '--changed', '--related'];
let hasWarnedOfVariable = false;

/** The parts of the runner's role that only Deno needs. */
export const denosWarnings: Partial<Runner> | undefined = deno && {
  noteLoadByApi(id, caller) {
    if (wasStartedWith(...SELECTING_FLAGS) !== false) warnUnlessImported(id, caller, SELECTING_FLAGS);
  },
  noteVariablePatched(name) {
    if (hasWarnedOfVariable || !wasStartedWith('--parallel')) return;
    hasWarnedOfVariable = true;
    const problem = `Under Deno's --parallel, the files that run beside this one see its patch of the variable ${quote(name)}.`;
    nodeSystem.warn(failure('SCOPE_OVERLAP', `${problem} Run this file without the flag.`).message);
  },
};

/** A test or a step is declared with its function, or with an object that holds it as `fn`. */
function withBodies(args: unknown[], run: (body: () => unknown, context: TestContext) => unknown): unknown[] {
  // A proxy keeps the function's name, which may be the test's.
  const wrap = (body: AnyFunction): AnyFunction =>
    new Proxy(body, { apply: (...call) => run(() => Reflect.apply(...call), call[2].at(-1) as TestContext) });
  return args.map((each) => {
    if (typeof each === 'function') return wrap(each as AnyFunction);
    return isObject(each) && typeof each.fn === 'function'
      ? { ...each, fn: wrap(each.fn as AnyFunction) }
      : each;
  });
}

async function runWithSteps(test: Lifetime, body: () => unknown, context: TestContext): Promise<unknown> {
  const { step } = context;
  context.step = (...args) =>
    step.apply(
      context,
      withBodies(args, (...inner) => runStep(test, ...inner)),
    );
  try {
    return await coordinator.run(test, body);
  } catch (error) {
    coordinator.noteFailure(test);
    throw error;
  }
}

function runStep(outer: Lifetime, body: () => unknown, context: TestContext): Promise<unknown> {
  const step = coordinator.declare(undefined, 'test', outer);
  return coordinator.during(step, () => runWithSteps(step, body, context));
}

const DECLARING: ProxyHandler<AnyFunction> = {
  apply: (declare, receiver, args) =>
    Reflect.apply(
      declare,
      receiver,
      withBodies(args, (body, context) => runWithSteps(coordinator.here(), body, context)),
    ),
  get(declare, key) {
    const member = Reflect.get(declare, key) as AnyFunction;
    return key === 'only' ? new Proxy(member, DECLARING) : member;
  },
};

/**
 * Deno has no blocks of its own. @std/testing/bdd reads its blocks as the file loads. Deno's node:test reads each
 * inside a test, where nothing tells a body from a test.
 */
export const isDenoReading = (): boolean | undefined =>
  isReading === false && /node:test|deno_node\/testing/.test(new Error().stack!) ? undefined : isReading;

export function followDenosTests(needsTests: boolean): void {
  const { test } = deno!;
  if (isReading === undefined && test.beforeEach) {
    isReading = true;
    test.beforeEach(() => void (isReading = false));
  }
  if (isFollowed || !needsTests) return;
  if (!test.beforeEach || !test.afterEach) throw cannotAsk('Deno', 'Deno.test.beforeEach()');
  // Declared first, so these two stand around the user's own hooks.
  test.beforeEach(() => void coordinator.moveTo(undefined, 'test', null));
  test.afterEach(() => void coordinator.moveTo(null));
  deno!.test = new Proxy(test, DECLARING);
  isFollowed = true;
}
