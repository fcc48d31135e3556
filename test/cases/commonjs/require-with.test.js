import { mock, requireActual, requireWith } from 'liveseam';
import { eq, test } from '../support/index.js';
import legacy from './lib/legacy.cjs';

test('requireWith gives a copy with its own mocks', () => {
  const copy = requireWith('./lib/legacy.cjs', { './lib/twice.cjs': (n) => n * 100 });
  eq([copy.run(), legacy.run()], [200, 4]);
});

test("a copy's later require() sees its mocks, and null is a missing module", () => {
  eq(
    requireWith('./lib/reader.cjs', { './lib/tools.cjs': { parse: () => 'own' } }).read(),
    Array(4).fill('own'),
  );
  eq(requireWith('./lib/optional.cjs', { './lib/tools.cjs': null }).found, 'MODULE_NOT_FOUND');
});

test('requireActual gives the real module, and a factory can wrap a function', () => {
  mock('./lib/twice.cjs', (real) => (n) => real(n) + 1);
  eq([legacy.run(), requireActual('./lib/twice.cjs')(2)], [5, 4]);
});
