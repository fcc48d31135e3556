// `mock` and `unmock`, hoisted and in place, and `hoisted`.
import { isVirtualId, quote } from '@liveseam/protocol';
import { host } from '../host/current';
import { drop, restore, track } from '../lifetimes/restore';
import { fileAround } from '../lifetimes/scope';
import { expectMockInPlace } from '../lookups/watching';
import { declareHoisted } from '../mocks/hoisted';
import type { Mock } from '../mocks/mock';
import { importReal, makeDue, produce } from '../mocks/produce';
import { realAtOnce } from '../mocks/real';
import { hideDeepSpiesBeneath } from '../mocks/real-objects';
import { inPlaceEffects, mockFor, mocksInPlace } from '../mocks/registry';
import { failIfStalled, noteNeeds } from '../mocks/unfinished';
import { compiledPath } from '../modules/importers';
import type { Importer } from '../modules/records';
import { callSite, failure } from '../support/errors';
import type { MockHandle } from '../support/public-types';
import { DISPOSE } from '../support/values';
import { readMockCall, readUnmockCall } from './mock-arguments';

/** Work that starts only if someone awaits it. */
const whenAwaited = (work: () => unknown): PromiseLike<void> => ({
  then: (resolve, reject) =>
    Promise.resolve()
      .then(work)
      .then(() => {})
      .then(resolve, reject),
});

function loadReal({ ids: [id], context, kind, owner }: Mock): unknown {
  if (isVirtualId(id) || mockFor(id, context)) return undefined;
  return realAtOnce(id, context, kind) ?? importReal(id, context, owner);
}

function createHandle(mock: Mock, undo: () => void, ready: () => unknown): MockHandle {
  const restoreMock = (): PromiseLike<void> => {
    undo();
    // The real module may have effects that the test must avoid, so it loads only if `restore()` is awaited.
    return whenAwaited(() => loadReal(mock));
  };
  const settled = { restore: restoreMock, [DISPOSE]: undo };
  return {
    ...settled,
    then: (resolve, reject) =>
      Promise.resolve(ready())
        .then(() => settled)
        .then(resolve, reject),
  };
}

/** The API that a hoisted call gets. Its `mock` and `unmock` only declare, and `settle` runs the factories later. */
export function hoistedApi(
  importer: Importer,
  line: number,
  step: number,
  needs: string[] = [],
  loadedBefore?: string[],
): object {
  function declare(given: Mock): MockHandle {
    // A hoisted mock lasts for the file, even if it is in a helper that one test imports.
    const mock = { ...given, scope: fileAround(given.scope) };
    hideDeepSpiesBeneath(mock);
    noteNeeds(
      mock,
      needs.map((path) => compiledPath(importer, path)),
    );
    return createHandle(mock, declareHoisted({ mock, line, step, loadedBefore }), () => mock.running);
  }
  return {
    mock: (path: unknown, how?: unknown, options?: unknown) =>
      declare(readMockCall(importer, path, how, options)),
    unmock: (path: unknown) => declare(readUnmockCall(importer, path)),
    hoisted: callHoisted,
    awaitHoisted: (callback: unknown) => awaitHoisted(callback, `${importer.file}:${line}`),
  };
}

/** Where the runner's blocks cannot be followed, the later of two blocks' mocks would answer the tests of both. */
function warnIfInTwoBlocks(mock: Mock): void {
  const earlier = mocksInPlace(mock.ids[0]).findLast(({ scope }) => scope === mock.scope);
  if (!earlier || mock.scope.kind === 'scope()') return;
  // Where the host cannot tell: had a test made the earlier mock, that test would have used it by now.
  if (!(host().runner.isInUnreportedBlock() ?? !earlier.used)) return;
  const problem = `${mock.owner.file} mocks ${quote(mock.specifier)} again, and this runner does not tell Liveseam where a block ends, so the tests of every block get the last mock.`;
  const remedy = 'Call mock() in a hook that runs before the tests of each block, and restore it after them.';
  host().system.warn(failure('SCOPE_OVERLAP', `${problem} ${remedy}`).message);
}

export function mockInPlace(mock: Mock): MockHandle {
  // The plugin has not seen this call if `mock` came here through another module.
  mock.ids.forEach(expectMockInPlace);
  warnIfInTwoBlocks(mock);
  hideDeepSpiesBeneath(mock);
  track(mock, inPlaceEffects(mock));
  const check = (): void => {
    if (mock.error) throw mock.error;
  };
  const withdraw = (error: unknown): never => {
    drop(mock);
    throw error;
  };
  try {
    makeDue(mock);
    const ready = produce(mock)?.then(check).catch(withdraw);
    check();
    return createHandle(
      mock,
      () => restore(mock),
      () => ready,
    );
  } catch (error) {
    return withdraw(error);
  }
}

export function unmockInPlace(entry: Mock): PromiseLike<void> {
  hideDeepSpiesBeneath(entry);
  track(entry, inPlaceEffects(entry));
  return whenAwaited(() => loadReal(entry));
}

/** The plugin has moved the call of `hoisted()`, so all that is left is to run its callback. */
function callHoisted(callback: unknown): unknown {
  if (typeof callback === 'function') return callback();
  throw failure('BAD_ARGUMENT', 'hoisted() takes a function: write hoisted(() => value).');
}

/** Only an awaited callback is watched for never settling. Any other promise may be meant to stay pending. */
function awaitHoisted(callback: unknown, place: string): Promise<unknown> {
  return failIfStalled(
    Promise.resolve(callHoisted(callback)),
    `The callback of hoisted() at ${place}`,
    callSite(),
  );
}

/** What `hoisted()` does if the plugin could not move the call. */
export function refuseHoisted({ file }: Importer): never {
  const problem = `hoisted() in ${file} cannot run before the imports: it is inside a function, or was handed on.`;
  throw failure(
    'CANNOT_HOIST',
    `${problem} Call it at the top level of the file, or run the callback yourself.`,
  );
}
