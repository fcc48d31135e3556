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
  static get main() {
    return till;
  }
  static get spare() {
    return new Till();
  }
  take(amount) {
    return (this.#cash += amount);
  }
}

export const till = new Till();
export const isMain = (other) => other === till;

export class Coin {
  static ZERO = new Coin(0);
  #cents;
  constructor(cents) {
    if (new.target === Coin && cents < 0) throw new RangeError('negative');
    this.#cents = cents;
  }
  static none() {
    return Coin.ZERO;
  }
  plus(other) {
    return this.#cents + other.#cents;
  }
}

export class Token extends Coin {}
