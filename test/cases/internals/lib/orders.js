import { currency } from './money.js';

const LIMIT = 100;
const { floor: round } = Math;
let count = 0;
let cache;

function discount(amount) {
  return amount > LIMIT ? 10 : 0;
}

class Ledger {
  note(amount) {
    return `real ${amount}`;
  }
}

const format = (amount) => `${round(amount)} ${currency}`;

export const FEE = 1;
export function price(amount) {
  return format(amount - discount(amount) + FEE);
}
export const record = (amount) => new Ledger().note(amount);
export const next = () => ++count;
export function table() {
  if (!cache) cache = { made: next() };
  return cache;
}

const tax = () => 'real';
export { tax as levy };
export const bill = () => tax();
