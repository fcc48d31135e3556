// Follows the suites, tests and hooks of node:test. This is the one file that touches its private API.
import { coordinator, type Lifetime } from '@liveseam/runtime';
import { cannotAsk } from './adapter';
import { type Placing, runScopesAs, watchResources } from './async-resources';

/** Suites and hooks are tests too. */
interface Test {
  parent: Test | null;
  /** For a hook. */
  parentTest?: Test | null;
  hookType?: 'before' | 'after' | 'beforeEach' | 'afterEach';
  reportedType?: string;
  passed: boolean;
  createHook(this: Test, name: string, hook: unknown, options: object): unknown;
  run(this: Test, ...args: unknown[]): Promise<void>;
  postRun(this: Test, ...args: unknown[]): void;
}

/** The file, or the `scope()` call, in which each test was declared. */
const declaredIn = new WeakMap<Test, Lifetime>();
const running = new WeakSet<Test>();
const adopted = new WeakSet<object>();
let isWatching = false;
let isFollowed = false;

export const isNodeTestFollowed = (): boolean => isFollowed;

const isRoot = (test: Test | null | undefined): boolean => !test || (!test.parent && !test.hookType);
const isSuite = (test: Test): boolean => test.reportedType === 'suite';

function outerOf(test: Test): Lifetime {
  const declared = declaredIn.get(test) ?? coordinator.declare(null);
  const parent = test.parentTest ?? test.parent;
  return declared.kind === 'scope()' || isRoot(parent) ? declared : lifetimeOf(parent!);
}

const lifetimeOf = (test: Test): Lifetime =>
  coordinator.declare(test, isSuite(test) ? 'block' : 'test', outerOf(test));

function goToFile(file: Lifetime): void {
  if (file.kind !== 'scope()') coordinator.moveTo(file);
}

/** The root's `before` hooks run as they are declared, and may go on while later files load. */
function runHook(hook: Test, run: () => Promise<void>): Promise<void> {
  if (!isRoot(hook.parentTest) || hook.hookType!.endsWith('Each')) return run();
  const file = outerOf(hook);
  if (hook.hookType === 'after') goToFile(file);
  coordinator.enter(file);
  const ending = run();
  void ending.then(() => coordinator.exit(file));
  return ending;
}

function followRuns(prototype: Test): void {
  const { run } = prototype;
  prototype.run = function (...args) {
    const start = run.bind(this, ...args);
    if (isRoot(this)) return start();
    if (this.hookType) return runHook(this, start);
    if (isRoot(this.parent)) goToFile(outerOf(this));
    running.add(this);
    return coordinator.flowFor(coordinator.enter(lifetimeOf(this)))(start);
  };
}

/** A test must end before `postRun`, which starts the next one. */
function followEnds(prototype: Test): void {
  const { postRun } = prototype;
  prototype.postRun = function (...args) {
    if (running.delete(this)) coordinator.exit(lifetimeOf(this), this.passed ? 'passed' : 'failed');
    postRun.apply(this, args);
  };
}

/** Node 20 does not tell a hook from `t.after()` and the like whose it is. */
function giveHooksTheirParent(prototype: Test): void {
  const { createHook } = prototype;
  prototype.createHook = function (name, hook, options) {
    return createHook.call(this, name, hook, { parent: this, ...options });
  };
}

function placeCodeOf(test: Test): Placing {
  if (isRoot(test)) return [undefined];
  // A suite's code is its body, which runs as the file loads.
  if (isSuite(test)) return [lifetimeOf(test), coordinator.read];
  if (!test.hookType?.endsWith('Each')) return [test.hookType ? outerOf(test) : lifetimeOf(test)];
  return [coordinator.declare(undefined, 'hook', outerOf(test)), coordinator.during];
}

function adopt(prototype: Test): void {
  if (adopted.has(prototype) || !('createSubtest' in prototype)) return;
  adopted.add(prototype);
  adopt(Object.getPrototypeOf(prototype) as Test);
  if (prototype.constructor.name === 'Suite') followRuns(prototype);
  if (!Object.hasOwn(prototype, 'createSubtest')) return;
  const lacking = ['run', 'postRun', 'createHook'].find((name) => !(name in prototype));
  if (lacking) throw cannotAsk('Node', `${lacking}() on its tests`);
  followRuns(prototype);
  followEnds(prototype);
  giveHooksTheirParent(prototype);
  runScopesAs(prototype, placeCodeOf);
  coordinator.trustFlows();
  isFollowed = true;
}

function noteDeclared(resource: object): void {
  const test = resource as Test;
  adopt(Object.getPrototypeOf(test) as Test);
  declaredIn.set(test, coordinator.here());
}

export function followNodeTest(): void {
  if (!isWatching) watchResources((type) => type === 'Test', noteDeclared);
  isWatching = true;
}
