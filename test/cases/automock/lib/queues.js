export class Queue {
  take() {
    return 'real';
  }
  [Symbol.for('drain')]() {
    return 'real';
  }
}

export const urgent = new Queue();
export const EMPTY = 0;
