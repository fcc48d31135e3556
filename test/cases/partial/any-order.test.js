import { importActual, mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { high, seen } from './lib/high.js';

mock('./lib/high.js', (real) => ({ ...real, high: () => 'fake high' }));
mock('./lib/low.js', (real) => ({ ...real, low: () => `not ${real.low()}` }));

test('the real module of one partial mock sees the other as it loads', () => {
  eq([high(), seen], ['fake high', ['not real low', 'kept']]);
});

test('importActual gives the real module, whatever is mocked', async () => {
  eq((await importActual('./lib/low.js')).low(), 'real low');
});
