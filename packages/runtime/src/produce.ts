// Makes a mock's exports from its recipe: at once where it can, else as soon as what it needs has loaded.
import { quote, remove } from '@liveseam/protocol';
import { automock, spyOnAll } from './automock';
import { changedByApi } from './changes';
import { failure } from './errors';
import { host } from './host';
import { realLink } from './link';
import { mockExports, type MockExports, type Real } from './mock-exports';
import { createNamespace } from './namespace';
import { importReal, realAtOnce } from './real';
import { loadingReal, type Mock } from './registry';
import { holderOf, isCommonJs } from './shape';
import { isPromise } from './values';

/** The mocks that can run but have not started. */
export const due = new Set<Mock>();

export function announce(mock: Mock): void {
  changedByApi();
  for (const id of mock.ids) host.refresh(id);
}

/** The module that a recipe starts from. */
export function sourceOf({ recipe, ids }: Mock): string | undefined {
  if (recipe.kind === 'substitute') return recipe.id;
  const needsReal =
    recipe.kind === 'factory' ? recipe.needsReal : recipe.kind === 'automock' || recipe.kind === 'spy';
  return needsReal ? ids[0] : undefined;
}

function follow(mock: Mock, source: Real): unknown {
  const { recipe, owner, ids } = mock;
  if (recipe.kind === 'automock') return automock(source!.exports);
  if (recipe.kind === 'spy') return spyOnAll(source!.exports);
  if (recipe.kind !== 'factory') return source?.exports;
  if (!source) return recipe.factory();
  const callable = isCommonJs(source.exports) ? holderOf(source.exports) : undefined;
  return recipe.factory(createNamespace(realLink(owner, source.exports, ids[0]), callable));
}

function finish(mock: Mock, outcome: Pick<Mock, 'exports' | 'error'>): void {
  Object.assign(mock, outcome, { status: 'done', running: undefined });
  announce(mock);
}

function run(mock: Mock, source: Real): Promise<void> | undefined {
  const succeed = (result: unknown): void => {
    const real = mock.recipe.kind === 'substitute' ? undefined : source;
    finish(mock, { exports: mockExports(mock, result, real) });
  };
  const threw = (cause: unknown): void => {
    const problem = `The factory for ${quote(mock.specifier)} threw: ${(cause as Error | undefined)?.message ?? String(cause)}`;
    finish(mock, { error: failure('FACTORY_THREW', problem, mock.site, cause) });
  };
  let result: unknown;
  try {
    result = follow(mock, source);
  } catch (cause) {
    return void threw(cause);
  }
  return isPromise(result) && mock.recipe.kind === 'factory'
    ? Promise.resolve(result).then(succeed, threw)
    : void succeed(result);
}

function start(mock: Mock): Promise<void> | undefined {
  const id = sourceOf(mock);
  if (id === undefined) return run(mock, undefined);
  // Also for a substitute, which may import the real module.
  const stopBypass = (): void => {
    remove(loadingReal, mock.ids[0]);
    announce(mock);
  };
  loadingReal.push(mock.ids[0]);
  let source: Real;
  try {
    source = realAtOnce(id, mock.context, mock.owner.kind);
  } finally {
    if (source || mock.owner.kind === 'require') stopBypass();
  }
  if (source) return run(mock, source);
  announce(mock);
  return importReal(id, mock.context, mock.owner)
    .finally(stopBypass)
    .then((loaded) => run(mock, loaded));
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
    return (mock.running = start(mock)?.catch(fail));
  } catch (error) {
    return fail(error);
  }
}

/** Whoever made the mock awaits it, and gets its error from there. */
export function produceIfDue(mock: Mock): void {
  produce(mock)?.catch(() => {});
}

/** A CommonJS file's mocks wait for their first `require`. Other ways of loading cannot stop to make them. */
export function produceThoseAwaitingRequire(): void {
  for (const mock of due) if (mock.owner.kind === 'require') produceIfDue(mock);
}

export function finishNow(mock: Mock): MockExports {
  produceIfDue(mock);
  if (mock.error) throw mock.error;
  if (mock.exports) return mock.exports;
  const remedy =
    mock.status === 'waiting'
      ? 'A module that another factory needs uses it as it loads. Import what this factory needs before that module.'
      : 'If the factory is async or needs a real module that was not loaded yet, await the call to mock().';
  throw failure(
    'MOCK_NOT_READY',
    `The mock of ${quote(mock.specifier)} was used before its factory had finished. ${remedy}`,
  );
}
