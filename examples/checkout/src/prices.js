import { now } from './clock.js';

export const SHIPPING = 500;

export function tax(cents) {
  return Math.round(cents * 0.2);
}

const shipsFree = () => now().getUTCDay() === 0;

export function total(items) {
  const goods = items.reduce((sum, { cents, quantity }) => sum + cents * quantity, 0);
  return goods + tax(goods) + (shipsFree() ? 0 : SHIPPING);
}
