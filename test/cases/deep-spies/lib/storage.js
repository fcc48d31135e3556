class Client {
  #tries = 3;
  send() {
    return 'real';
  }
  retry() {
    // Try this once more.
    return this.#tries-- > 0 ? this.send() : undefined;
  }
}

export const client = new Client();
export const store = () => client.send();

export const routes = Object.freeze({ nested: { find: () => 'real' }, list: () => 'real' });
export const browse = () => [routes.list(), routes.nested.find()];

export class Bucket {
  static create() {
    return 'real';
  }
  read() {
    return 'real';
  }
  *[Symbol.iterator]() {
    yield 'real';
  }
}

const hidden = new Bucket();
export const readHidden = () => [hidden.read(), Bucket.create()];
export const openBucket = () => new Bucket();

export class Index extends Map {
  wipe() {
    return 'real';
  }
}

export const jobs = {
  onDone: () => 'first',
  listen(listener) {
    this.onDone = listener;
  },
};
