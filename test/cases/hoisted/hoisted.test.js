import { fn, hoisted, mock } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import { savedAtLoad } from './lib/app.js';
import { mode } from './lib/settings.js';

const order = ['declared'];
hoisted(() => {
  globalThis.hoistedMode = 'early';
  order.push('first');
});
const { save } = hoisted(() => {
  order.push('second');
  return { save: fn(() => 'fake') };
});
mock('./lib/store.js', () => ({ save }));

test('hoisted() runs before the imports, in order, and gives its result', () => {
  eq([mode, savedAtLoad, save.mock.calls.length], ['early', 'fake', 1]);
  eq(order, ['declared', 'first', 'second']);
});

test('hoisted() inside a function is an error', () => {
  throws(() => hoisted(() => 1), 'LIVESEAM_CANNOT_HOIST', 'hoisted.test.js', 'top level');
});
