import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { price } from './lib/order.js';
import { region } from './lib/tax.js';

mock('./lib/tax.js', (real) => ({ ...real, tax: () => 5 }));

test('a partial mock inside a cycle, with the importer module imported first', () => {
  eq([price(), region], [15, 'north']);
});
