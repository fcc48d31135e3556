import assert from 'node:assert/strict';
import { afterEach, beforeEach, test } from 'node:test';
import { fn, mock, replace, restoreAll, spyOn } from 'liveseam';
import { checkout } from '../src/checkout.js';
import * as clock from '../src/clock.js';
import * as prices from '../src/prices.js';

const charge = fn();
const saveOrder = fn();

// Hoisted above the imports, with the two constants. The real modules never run.
mock('../src/gateway.js', () => ({ charge }));
mock('../src/database.js', () => ({ saveOrder }));

const MONDAY = new Date('2030-01-07T12:00:00Z');
const SUNDAY = new Date('2030-01-06T12:00:00Z');
const items = [{ name: 'tea', cents: 1000, quantity: 2 }];

beforeEach(() => {
  charge.mockReset().mockResolvedValue({ status: 'paid' });
  saveOrder.mockReset().mockResolvedValue(42);
  spyOn(clock, 'now').mockReturnValue(MONDAY);
});
afterEach(restoreAll);

test('charges the card and saves the order', async () => {
  assert.deepEqual(await checkout(items, 'visa'), { id: 42, cents: 2900 });
  assert.deepEqual(charge.mock.calls, [['visa', 2900]]);
  assert.deepEqual(saveOrder.mock.calls, [[{ items, cents: 2900, placedAt: MONDAY.toISOString() }]]);
});

test('saves nothing when the card is declined', async () => {
  charge.mockResolvedValue({ status: 'declined' });
  await assert.rejects(checkout(items, 'visa'), /declined/);
  assert.equal(saveOrder.mock.calls.length, 0);
});

test('ships free on Sundays', async () => {
  clock.now.mockReturnValue(SUNDAY);
  assert.equal((await checkout(items, 'visa')).cents, 2400);
});

test('taxes the goods, but not the shipping', async () => {
  // total() sees both patches, although it is in the same module.
  const tax = spyOn(prices, 'tax').mockReturnValue(1);
  replace(prices, 'SHIPPING', 30);
  assert.equal((await checkout(items, 'visa')).cents, 2031);
  assert.deepEqual(tax.mock.calls, [[2000]]);
});
