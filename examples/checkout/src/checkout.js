import { now } from './clock.js';
import { saveOrder } from './database.js';
import { charge } from './gateway.js';
import { total } from './prices.js';

export async function checkout(items, card) {
  const cents = total(items);
  const payment = await charge(card, cents);
  if (payment.status !== 'paid') throw new Error(`The payment was ${payment.status}.`);
  const id = await saveOrder({ items, cents, placedAt: now().toISOString() });
  return { id, cents };
}
