// Hoisted mocks: declared first, run when their step comes, and reported if nothing imported them.
import { quote, remember } from '@liveseam/protocol';
import { failure } from './errors';
import { setUpFiles } from './graph';
import { host } from './host';
import type { Importer } from './importer';
import { createHandle, readMockCall, readUnmockCall, register } from './mock';
import { due, produce, sourceOf } from './produce';
import { type Mock, rootContext } from './registry';

interface Hoisted {
  mock: Mock;
  line: number;
  step: number;
}

const declared = new WeakMap<Importer, Hoisted[]>();

function reportUnused(importer: Importer, hoisted: Hoisted[]): void {
  const mode = host.env('LIVESEAM_UNUSED_MOCKS') ?? importer.info.unusedMocks;
  const unused =
    mode === 'off' ? [] : hoisted.filter(({ mock }) => !mock.used && mock.recipe.kind !== 'real');
  const errors = unused.map(({ mock, line }) => {
    const problem = `${importer.file}:${line} mocks ${quote(mock.specifier)}, but nothing imported it.`;
    return failure('UNUSED_MOCK', `${problem} Check the path, or remove the mock.`, mock.site, mock.error);
  });
  const thrown = mode === 'error' ? errors.shift() : undefined;
  for (const error of errors) host.warn(error.message);
  if (thrown) throw thrown;
}

function startFile(importer: Importer): Hoisted[] {
  const hoisted: Hoisted[] = [];
  if (importer.info.test) host.onFileEnd?.(() => reportUnused(importer, hoisted));
  else if (importer.context === rootContext) setUpFiles.add(importer.file);
  return hoisted;
}

export function hoist(importer: Importer, line: number, step: number): object {
  const declare = (mock: Mock): object => {
    if (mock.status === 'due') mock.status = 'waiting';
    remember(declared, importer, () => startFile(importer)).push({ mock, line, step });
    return createHandle(mock, register(importer.context.mocks, mock), () => mock.running);
  };
  return {
    mock: (path: unknown, how?: unknown, options?: unknown) =>
      declare(readMockCall(importer, path, how, options)),
    unmock: (path: unknown) => declare(readUnmockCall(importer, path)),
  };
}

function makeDue(mock: Mock): void {
  mock.status = 'due';
  due.add(mock);
}

/** Runs the factories that need no module before the first wait: a helper's importers do not wait for it. */
export function produceAll(mocks: Mock[], canWait: boolean): Promise<void> | undefined {
  for (const mock of mocks) makeDue(mock);
  const needsModule = (mock: Mock): boolean => sourceOf(mock) !== undefined;
  const queue = [...mocks.filter((mock) => !needsModule(mock)), ...mocks.filter(needsModule)];

  const next = (): Promise<void> | undefined => {
    const waits: Promise<void>[] = [];
    // Modules load one at a time, so that each meets the mocks before it ready.
    while (queue[0] && (waits.length === 0 || !needsModule(queue[0]))) {
      const mock = queue.shift()!;
      const running = produce(mock);
      if (running && !canWait) {
        running.catch(() => {});
        const problem = `The factory for ${quote(mock.specifier)} is async, but this file runs as CommonJS and cannot wait.`;
        throw failure(
          'ASYNC_FACTORY',
          `${problem} Take the real exports as a parameter, or await mock() inside a test.`,
          mock.site,
        );
      }
      if (running) waits.push(running);
    }
    return waits.length > 0 ? Promise.all(waits).then(next) : undefined;
  };
  return next();
}

export function settle(importer: Importer, step: number): Promise<void> | undefined {
  const ready = (declared.get(importer) ?? []).filter(
    (each) => each.step <= step && each.mock.status === 'waiting',
  );
  const mocks = ready.map((each) => each.mock);
  if (importer.kind === 'import') return produceAll(mocks, true);
  // `require` can run a factory on demand, so a real module loads when it would have without the mock.
  const isLazy = ({ recipe }: Mock): boolean =>
    recipe.kind !== 'factory' || (recipe.needsReal && recipe.factory.constructor.name !== 'AsyncFunction');
  for (const mock of mocks) makeDue(mock);
  return produceAll(
    mocks.filter((mock) => !isLazy(mock)),
    false,
  );
}
