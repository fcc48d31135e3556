import { eq, test } from '../support/index.js';
import { now, tick, ticks } from './lib/fake-clock.js';
import { atLoad, stamp } from './lib/stamp.js';

test("a helper's mock applies to the test file that imports it", () => {
  eq([atLoad, stamp(), now.mock.calls.length], ['fake', 'fake', 2]);
});

test('a variable that a helper with a mock exports again stays live', () => {
  const before = ticks;
  tick();
  eq(ticks, before + 1);
});
