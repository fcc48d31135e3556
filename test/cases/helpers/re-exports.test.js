import { eq, test } from '../support/index.js';
import { tick, ticks } from './lib/ticking-clock.js';

test('a variable that a helper with a mock exports again stays live', () => {
  const before = ticks;
  tick();
  eq(ticks, before + 1);
});
