// Produces several mocks, in an order in which each finds the others ready that it may need.
import { quote } from '@liveseam/protocol';
import { failure } from '../support/errors';
import { type Mock, moduleNeededBy } from './mock';
import { makeDue, produce } from './produce';

let importsOfReal = 0;

/** Counts calls of `importActual`. If a factory makes one before its first `await`, the next mock waits for it. */
export const noteImportOfReal = (): void => void importsOfReal++;

function cannotWait(mock: Mock): Error {
  const problem = `The factory for ${quote(mock.specifier)} is async, but this file runs as CommonJS and cannot wait.`;
  const remedy = 'Take the real exports as a parameter, or await mock() inside a test.';
  return failure('ASYNC_FACTORY', `${problem} ${remedy}`, mock.site);
}

/**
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
