import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { region } from './lib/tax.js';
import { price } from './lib/order.js';

mock('./lib/tax.js', (real) => ({ ...real, tax: () => 5 }));

test('a partial mock inside a cycle, with the mocked module imported first', () => {
  eq([price(), region], [15, 'north']);
});
