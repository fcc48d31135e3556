// Follows the events of Mocha's runner.
import { remember } from '@liveseam/protocol';
import {
  actFor,
  type AnyFunction,
  createLifetime,
  currentFocus,
  failure,
  isAutoRestoring,
  noteTimeout,
  type Scope,
  switchTo,
} from '@liveseam/runtime';
import { lifetimeOfFile, loadingFile, setUpLifetime } from './files';
import { inOwnFlow, wrapBlocks } from './globals';

interface Suite {
  parent?: Suite;
  file?: string;
  getHooks(name: string): unknown[];
}

/** A test or a hook. */
interface Runnable {
  title: string;
  parent: Suite;
  file?: string;
  fn?: unknown;
}

interface Runner {
  run(): unknown;
  emit(this: Runner, event: string, ...args: unknown[]): boolean;
  isParallelMode?(): boolean;
}

export interface MochaExports {
  Runner: { prototype: Runner };
  Suite: { prototype: Partial<Suite> };
}

function noteFailure({ title }: Runnable, error: unknown): void {
  currentFocus().hasFailed = true;
  if ((error as { code?: string } | undefined)?.code === 'ERR_MOCHA_TIMEOUT') noteTimeout(title);
}

const blocks = new WeakMap<object, Scope>();
/** Mocha gives a hook at the top of any file to its root suite. This has the file's lifetime. */
const rootHooks = new WeakMap<object, Scope>();
const followed = new WeakSet<MochaExports>();
/** A test may run a Mocha of its own, which is no part of this run. */
const outermost = new Set<Runner>();

export const isMochaRunning = (): boolean => outermost.size > 0;

export function noteRootHook(hook: object): void {
  if (loadingFile() !== undefined) rootHooks.set(hook, lifetimeOfFile(loadingFile()));
}

export const wrapMochasGlobals = (): void =>
  wrapBlocks(['describe', 'context', 'suite', 'xdescribe', 'xcontext'], (suite, block) => {
    if (suite) blocks.set(suite, block);
  });

function isOfTestFile(hook: Runnable): boolean {
  let setUp: Scope | undefined = setUpLifetime();
  while (setUp && setUp !== rootHooks.get(hook)) setUp = setUp.parent;
  return rootHooks.has(hook) && !setUp;
}

/** Mocha keeps each test to the end of its suite, and must not keep a wrapper for each too. */
function runOnceInOwnFlow(runnable: Runnable): void {
  const { fn } = runnable;
  runnable.fn = function (this: unknown, ...args: unknown[]): unknown {
    runnable.fn = fn;
    return Reflect.apply(inOwnFlow(fn) as AnyFunction, this, args);
  };
}

class MochaRun {
  constructor(private readonly idOf: (file: string) => string | undefined) {}

  private around({ parent, file }: Suite | Runnable): Scope {
    return parent?.parent ? this.ofSuite(parent) : lifetimeOfFile(file && this.idOf(file));
  }

  private ofSuite(suite: Suite): Scope {
    if (!suite.parent) return setUpLifetime();
    if (!isAutoRestoring()) return this.around(suite);
    return remember(blocks, suite, () => createLifetime('block', this.around(suite)));
  }

  /** Mocha tells of each attempt at a test before its hooks, and not of the end of those that follow it. */
  private startTest(test: Runnable): void {
    if (!isAutoRestoring()) return switchTo(this.around(test));
    switchTo(createLifetime('test', this.around(test)));
    runOnceInOwnFlow(test);
  }

  private startHook(hook: Runnable): void {
    const { parent } = hook;
    const isForAll = ['beforeAll', 'afterAll'].some((name) => parent.getHooks(name).includes(hook));
    if (isForAll) switchTo(isOfTestFile(hook) ? rootHooks.get(hook)! : this.ofSuite(parent));
    if (isAutoRestoring()) runOnceInOwnFlow(hook);
    else if (!parent.parent && !isOfTestFile(hook)) actFor(setUpLifetime());
  }

  hear(event: string, subject: unknown, error: unknown): void {
    actFor(undefined);
    if (event === 'test') this.startTest(subject as Runnable);
    else if (event === 'hook') this.startHook(subject as Runnable);
    else if (event === 'suite') switchTo(this.ofSuite(subject as Suite));
    else if (event === 'suite end') switchTo(this.around(subject as Suite));
    else if (event === 'end') switchTo(setUpLifetime());
    else if ((event === 'fail' || event === 'retry') && currentFocus().kind === 'test')
      noteFailure(subject as Runnable, error);
  }
}

function refuseOldMocha(): never {
  throw failure('UNSUPPORTED', 'Liveseam needs Mocha 6 or later, and this one is older. Update Mocha.');
}

/** `idOf` tells the test file by Mocha's path for it. */
export function followMocha(mocha: MochaExports, idOf: (file: string) => string | undefined): void {
  if (followed.has(mocha)) return;
  followed.add(mocha);
  const run = new MochaRun(idOf);
  const { prototype } = mocha.Runner;
  // Only a run is refused, since a reporter may load an old Mocha of its own just for its base class.
  if (!mocha.Suite.prototype.getHooks) prototype.run = refuseOldMocha;
  const { emit } = prototype;
  prototype.emit = function (event, ...args) {
    // In parallel mode, the main process only repeats what its workers report.
    if (event === 'start' && !this.isParallelMode?.() && !isMochaRunning()) outermost.add(this);
    if (outermost.has(this)) run.hear(event, args[0], args[1]);
    if (event === 'end') outermost.delete(this);
    return emit.call(this, event, ...args);
  };
}
