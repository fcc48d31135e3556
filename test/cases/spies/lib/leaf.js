export const LIMIT = 5;
export const ping = () => 'real';
export const alias = ping;
export function title() {
  return 'real';
}
export default function name() {
  return 'real';
}
export const greet = () => `${title()} ${name()} ${ping()} ${LIMIT}`;
export class Shape {
  static sides = 4;
  #size;
  constructor(size) {
    this.#size = size;
  }
  get size() {
    return this.#size;
  }
}
export let count = 0;
export const bump = () => ++count;
