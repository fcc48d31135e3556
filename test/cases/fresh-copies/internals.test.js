import { importWith, internals, replace } from 'liveseam';
import * as orders from '../internals/lib/orders.js';
import { eq, test } from '../support/index.js';

test('a fresh copy has internals of its own', async () => {
  const copy = await importWith('../internals/lib/orders.js', {
    '../internals/lib/money.js': { currency: 'USD' },
  });
  replace(internals(copy), 'LIMIT', 5);
  eq([internals(copy).count, copy.price(20), orders.price(20)], [0, '11 USD', '21 EUR']);
});
