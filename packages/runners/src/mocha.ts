// Follows the events of Mocha's runner.
import { codedError } from '@liveseam/protocol';
import { type AnyFunction, coordinator, type Key, type Lifetime } from '@liveseam/runtime';
import { wrapBlocks } from './globals';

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

const blocks = new WeakMap<object, Lifetime>();
/** Mocha adds a top-level hook of any file to its root suite. This maps such a hook to the file that declared it. */
const filesOfRootHooks = new WeakMap<object, string>();
const followed = new WeakSet<MochaExports>();
/** A test may run a Mocha of its own, which is no part of this run. */
const outermost = new Set<Runner>();

export const isMochaRunning = (): boolean => outermost.size > 0;

export const noteRootHook = (hook: object, file: string): void => void filesOfRootHooks.set(hook, file);

export const wrapMochasGlobals = (): void =>
  wrapBlocks(['describe', 'context', 'suite', 'xdescribe', 'xcontext'], (suite, block) => {
    if (suite) blocks.set(suite, block);
  });

/** Mocha keeps each test until its suite ends. The wrapper takes itself off, so that Mocha does not keep that too. */
function runOnceInOwnFlow(runnable: Runnable): void {
  const { fn } = runnable;
  const wrapped = coordinator.inOwnFlow(fn);
  if (wrapped === fn) return;
  runnable.fn = function (this: unknown, ...args: unknown[]): unknown {
    runnable.fn = fn;
    return Reflect.apply(wrapped as AnyFunction, this, args);
  };
}

class MochaRun {
  /** The `beforeEach` or `afterEach` hook that is running. */
  private hook: Lifetime | undefined;

  constructor(private readonly idOf: (file: string) => string | undefined) {}

  private around({ parent, file }: Suite | Runnable): Key {
    return parent?.parent ? this.ofSuite(parent) : (file && this.idOf(file)) || null;
  }

  private ofSuite(suite: Suite): Key {
    return suite.parent
      ? (blocks.get(suite) ?? coordinator.declare(suite, 'block', this.around(suite)))
      : null;
  }

  private startHook(hook: Runnable): void {
    const { parent } = hook;
    const declaredIn = filesOfRootHooks.get(hook) ?? this.ofSuite(parent);
    const isForAll = ['beforeAll', 'afterAll'].some((name) => parent.getHooks(name).includes(hook));
    if (isForAll) coordinator.moveTo(declaredIn);
    else this.hook = coordinator.enter(undefined, 'hook', declaredIn);
  }

  /**
   * Mocha emits `test` before a test's hooks, and nothing after its last hook. So a test lasts until the next starts.
   */
  hear(event: string, subject: Suite & Runnable, error: { code?: string } | undefined): void {
    if (this.hook) coordinator.exit(this.hook);
    this.hook = undefined;
    if (event === 'test') coordinator.moveTo(undefined, 'test', this.around(subject));
    else if (event === 'hook') this.startHook(subject);
    else if (event === 'suite') coordinator.moveTo(this.ofSuite(subject));
    else if (event === 'suite end') coordinator.moveTo(this.around(subject));
    else if (event === 'end') coordinator.moveTo(null);
    else if (event === 'fail' || event === 'retry')
      coordinator.noteFailure(
        coordinator.here(),
        error?.code === 'ERR_MOCHA_TIMEOUT' ? subject.title : undefined,
      );
    if (event === 'test' || event === 'hook') runOnceInOwnFlow(subject);
  }
}

function refuseOldMocha(): never {
  throw codedError('UNSUPPORTED', 'Liveseam needs Mocha 6 or later, and this one is older. Update Mocha.');
}

/** `idOf` turns Mocha's path for a test file into its id. */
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
    if (outermost.has(this)) run.hear(event, args[0] as Suite & Runnable, args[1] as object);
    if (event === 'end') outermost.delete(this);
    return emit.call(this, event, ...args);
  };
}
