// Produces a mock: makes its exports from its recipe. That happens at once if possible, and otherwise as soon as the
// real module or the substitute that the recipe needs has loaded.
import { hasCode, isPromise, quote, remember } from '@liveseam/protocol';
import type { Context } from '../host/context';
import { host } from '../host/current';
import type { Loaded, Origin } from '../host/roles';
import { whileInFactory } from '../lifetimes/birth';
import { failure } from '../support/errors';
import { automock, spyOnAll } from './automock';
import { reachable } from './graph';
import { followGiven } from './live-partial';
import { type Mock, type MockExports, moduleNeededBy } from './mock';
import { mockExports, type Real } from './mock-exports';
import { importRealNow, realAtOnce } from './real';
import { notifyMockChanged, whileLoadingReal } from './registry';
import { spyOnModuleDeeply } from './spy-deeply';
import { failIfStalled, notReady } from './unfinished';

/** The mocks that can run but have not started. */
const due = new Set<Mock>();
const listeners = new WeakMap<Mock, (() => void)[]>();

export function makeDue(mock: Mock): void {
  mock.status = 'due';
  due.add(mock);
}

/** Calls back when the mock has its exports, and never if its factory fails. */
export function whenProduced(mock: Mock, callback: () => void): void {
  remember(listeners, mock, () => []).push(callback);
}

function followRecipe(mock: Mock, source: Real): unknown {
  const { recipe } = mock;
  if (recipe.kind === 'automock') return automock(source!.exports);
  if (recipe.kind === 'spy')
    return recipe.isDeep ? spyOnModuleDeeply(mock, source!.exports) : spyOnAll(source!.exports);
  return recipe.kind === 'factory' ? recipe.factory(source) : source?.exports;
}

function finish(mock: Mock, outcome: Pick<Mock, 'exports' | 'error'>): void {
  Object.assign(mock, outcome, { status: 'done', running: undefined });
  notifyMockChanged(mock);
  if (mock.exports) for (const callback of listeners.get(mock) ?? []) callback();
  listeners.delete(mock);
}

function run(mock: Mock, source: Real): Promise<void> | undefined {
  const succeed = (result: unknown): void => {
    const real = mock.recipe.kind === 'substitute' ? undefined : source;
    const exports = mockExports(mock, result, real);
    const follows = mock.recipe.kind === 'factory' ? mock.recipe.follows : undefined;
    const remake = (): MockExports => mockExports(mock, followRecipe(mock, source), real);
    finish(mock, { exports: follows ? followGiven(follows, real!.exports, exports, remake) : exports });
  };
  const threw = (cause: unknown): void => {
    const problem = `The factory for ${quote(mock.specifier)} threw: ${(cause as Error | undefined)?.message ?? String(cause)}`;
    const hint = mock.recipe.kind === 'factory' ? mock.recipe.explain(cause) : '';
    finish(mock, { error: failure('FACTORY_THREW', problem + hint, mock.site, cause) });
  };
  let result: unknown;
  try {
    result = whileInFactory(() => followRecipe(mock, source));
  } catch (cause) {
    return void threw(cause);
  }
  return isPromise(result) && mock.recipe.kind === 'factory'
    ? Promise.resolve(result).then(succeed, threw)
    : void succeed(result);
}

/** Imports a real module. The mocks that it will import are produced first, because an import cannot pause for them. */
export async function importReal(id: string, context: Context, from: Origin): Promise<Loaded> {
  await host().inspector.explore(id);
  if (due.size > 0) {
    const below = reachable(id, context);
    for (const mock of due) if (mock.ids.some((each) => below.has(each))) await produce(mock);
  }
  return importRealNow(id, context, from);
}

function loadSource(mock: Mock, id: string): Loaded | Promise<Loaded> {
  const atOnce = realAtOnce(id, mock.context, mock.kind);
  if (atOnce) return atOnce;
  // The host must stop handing out the stand-in for as long as this takes.
  notifyMockChanged(mock);
  return importReal(id, mock.context, mock.owner);
}

/** Loads the real module early, because a module that the mock's factory imports reads from it. */
export async function loadRealAhead(mock: Mock): Promise<void> {
  try {
    await whileLoadingReal(mock, () => loadSource(mock, mock.ids[0]));
  } catch (error) {
    // This host cannot load it, but the read may never happen. If it does, its own error gives a better remedy.
    if (!hasCode(error, 'UNSUPPORTED')) throw error;
  }
}

function start(mock: Mock): Promise<void> | undefined {
  const id = moduleNeededBy(mock);
  if (id === undefined) return run(mock, undefined);
  // A substitute, such as a `__mocks__` file, may import the real module, so the mock is bypassed for it too.
  const source = whileLoadingReal(mock, () => loadSource(mock, id));
  return 'exports' in source ? run(mock, source) : source.then((loaded) => run(mock, loaded));
}

/**
 * A mistake in the mock is thrown from here. What the factory throws is kept in `error` instead, for
 * whoever loads the module.
 */
export function produce(mock: Mock): Promise<void> | undefined {
  if (mock.status !== 'due') return mock.running;
  due.delete(mock);
  mock.status = 'running';
  const fail = (error: unknown): never => {
    finish(mock, { error });
    throw error;
  };
  try {
    const running = start(mock);
    const maker = mock.recipe.kind === 'factory' ? 'The factory' : 'The module that loads';
    const subject = `${maker} for ${quote(mock.specifier)} in ${mock.owner.file}`;
    return (mock.running = running && failIfStalled(running, subject, mock.site).catch(fail));
  } catch (error) {
    return fail(error);
  }
}

/** Errors are ignored here, because the code that made the mock awaits it and gets the error there. */
export function produceIfDue(mock: Mock): void {
  produce(mock)?.catch(() => {});
}

/**
 * A CommonJS file's mocks are produced at their first `require`. An `import()` or a copy needs them ready beforehand.
 */
export function produceThoseAwaitingRequire(): void {
  for (const mock of due) if (mock.kind === 'require') produceIfDue(mock);
}

export function finishNow(mock: Mock): MockExports {
  produceIfDue(mock);
  if (mock.error) throw mock.error;
  if (mock.exports) return mock.exports;
  throw notReady(mock);
}

let importsOfReal = 0;

/** Counts calls of `importActual`. If a factory makes one before its first `await`, the next mock waits for it. */
export const noteImportOfReal = (): void => void importsOfReal++;

function cannotWait(mock: Mock): Error {
  const problem = `The factory for ${quote(mock.specifier)} is async, but this file runs as CommonJS and cannot wait.`;
  const remedy = 'Take the real exports as a parameter, or await mock() inside a test.';
  return failure('ASYNC_FACTORY', `${problem} ${remedy}`, mock.site);
}

/**
 * Produces several mocks, in an order in which each finds the others ready that it may need.
 * The factories that need no module run before the first wait. When a helper's mocks wait, the engine goes on to
 * the test file's next import, which would otherwise find those mocks unfinished.
 */
export function produceAll(mocks: Mock[], canWait: boolean): Promise<void> | undefined {
  for (const mock of mocks) makeDue(mock);
  const needsModule = (mock: Mock): boolean => moduleNeededBy(mock) !== undefined;
  const queue = [...mocks.filter((mock) => !needsModule(mock)), ...mocks.filter(needsModule)];

  const next = (): Promise<void> | undefined => {
    const waits: Promise<void>[] = [];
    // Mocks that load a module run one at a time, so that each module finds the earlier mocks ready.
    while (queue[0] && (waits.length === 0 || !needsModule(queue[0]))) {
      const mock = queue.shift()!;
      const importsBefore = importsOfReal;
      const running = produce(mock);
      if (running && !canWait) {
        running.catch(() => {});
        throw cannotWait(mock);
      }
      if (running) waits.push(running);
      if (running && importsOfReal > importsBefore) break;
    }
    return waits.length > 0 ? Promise.all(waits).then(next) : undefined;
  };
  return next();
}
