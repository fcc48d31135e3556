export class Pool {
  static limit = 1;
  static #shared;
  static shared() {
    return (this.#shared ??= new this());
  }
  static open() {
    return new this();
  }
  static raise() {
    this.limit++;
  }
  static read() {
    return Pool.limit;
  }
  constructor() {
    this.madeAs = new.target.name;
  }
  size() {
    return 4;
  }
}

export function Legacy() {
  this.isNew = new.target !== undefined;
}
