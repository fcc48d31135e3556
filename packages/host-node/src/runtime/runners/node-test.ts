// Follows the suites, tests and hooks of node:test. This is the one file that touches its private API.
import { endLoading, lifetimeOfFile, loadingFile } from '@liveseam/runners';
import {
  begin,
  createLifetime,
  currentFocus,
  endTest,
  finallyAfter,
  isAutoRestoring,
  leave,
  owningScope,
  runInFlowOf,
  type Scope,
  switchTo,
  trustFlows,
  wholeRun,
} from '@liveseam/runtime';
import { cannotAsk } from './adapter';
import { runScopesAs, watchResources } from './async-resources';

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

/** The file, or the `scope()` call, in which each was declared. */
const declaredIn = new WeakMap<Test, Scope>();
const lifetimes = new WeakMap<Test, Scope>();
const running = new WeakSet<Test>();
const adopted = new WeakSet<object>();
let isWatching = false;
let isFollowed = false;

export const isNodeTestFollowed = (): boolean => isFollowed;

const isRoot = (test: Test | null | undefined): boolean => !test || (!test.parent && !test.hookType);
const isSuite = (test: Test): boolean => test.reportedType === 'suite';

function outerOf(test: Test): Scope {
  const declared = declaredIn.get(test) ?? wholeRun;
  const parent = test.parentTest ?? test.parent;
  return declared.kind === 'scope()' || isRoot(parent) ? declared : lifetimeOf(parent!);
}

function lifetimeOf(test: Test): Scope {
  if (!isAutoRestoring()) return outerOf(test);
  if (!lifetimes.has(test))
    lifetimes.set(test, createLifetime(isSuite(test) ? 'block' : 'test', outerOf(test)));
  return lifetimes.get(test)!;
}

/** A hook for each test runs in the flow of that test. Without `autoRestore`, a set-up file's works for the whole run. */
function lifetimeOfHook(hook: Test): Scope {
  const outer = outerOf(hook);
  const isForEach = hook.hookType!.endsWith('Each') && (isAutoRestoring() || outer !== wholeRun);
  return isForEach ? owningScope() : outer;
}

function goToFile(file: Scope): void {
  if (loadingFile() !== undefined) endLoading(false);
  if (file.kind !== 'scope()') switchTo(file);
}

/** The root's `before` hooks run as they are declared, and may go on while later files load. */
function runHook(hook: Test, run: () => Promise<void>): Promise<void> {
  if (!isRoot(hook.parentTest) || hook.hookType!.endsWith('Each')) return run();
  const file = outerOf(hook);
  if (hook.hookType === 'after') goToFile(file);
  begin(file);
  const ending = run();
  void ending.then(() => leave(file));
  return ending;
}

function followRuns(prototype: Test): void {
  const { run } = prototype;
  prototype.run = function (...args) {
    const start = (): Promise<void> => run.apply(this, args);
    if (isRoot(this)) return start();
    if (this.hookType) return runHook(this, start);
    if (isRoot(this.parent)) goToFile(outerOf(this));
    if (isAutoRestoring() && running.add(this)) begin(lifetimeOf(this));
    return runInFlowOf(lifetimeOf(this), start);
  };
}

/** `postRun` starts the next test. */
function followEnds(prototype: Test): void {
  const { postRun } = prototype;
  prototype.postRun = function (...args) {
    if (running.delete(this)) endTest(lifetimeOf(this), !this.passed);
    lifetimes.delete(this);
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

function runCodeOf(test: Test, run: (lifetime: Scope | undefined) => unknown): unknown {
  if (isRoot(test)) return run(undefined);
  if (test.hookType) return run(lifetimeOfHook(test));
  const lifetime = lifetimeOf(test);
  // A suite's code is its body, which runs as the file loads.
  if (!isSuite(test)) return run(lifetime);
  begin(lifetime);
  return finallyAfter(
    () => run(lifetime),
    () => leave(lifetime),
  );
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
  runScopesAs(prototype, runCodeOf);
  trustFlows();
  isFollowed = true;
}

function noteDeclared(resource: object): void {
  const test = resource as Test;
  adopt(Object.getPrototypeOf(test) as Test);
  const scope = owningScope();
  const file = loadingFile() === undefined ? currentFocus() : lifetimeOfFile(loadingFile());
  if (scope.kind === 'scope()') declaredIn.set(test, scope);
  else if (file !== wholeRun) declaredIn.set(test, file);
}

export function followNodeTest(): void {
  if (!isWatching) watchResources((type) => type === 'Test', noteDeclared);
  isWatching = true;
}
