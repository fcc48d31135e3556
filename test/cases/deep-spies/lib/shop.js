export * as text from './text.js';

export const LIMITS = { items: 3 };

export const cart = {
  count: 0,
  add() {
    this.count += 1;
    return this.describe();
  },
  describe() {
    return `${this.count} items`;
  },
  totals: { sum: (a, b) => a + b },
};

export const counted = () => cart.count;

export class Till {
  #cash = 0;
  static open() {
    return new Till();
  }
  take(amount) {
    return (this.#cash += amount);
  }
}

export const till = new Till();
