class Settings {
  get [Symbol.toStringTag]() {
    return 'Settings';
  }
  wipe() {
    return 'real';
  }
}
class Registry extends Map {
  wipe() {
    return 'real';
  }
}
export const settings = new Settings();
export const registry = new Registry([['a', 1]]);
export const plain = new Map([['a', 1]]);
export const client = new Proxy(
  {},
  {
    get: (_, key) => (key === 'find' ? () => 'real' : undefined),
    ownKeys: () => ['find'],
    getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
  },
);
export * as mail from './other-mail.js';
export class Connection {
  open() {
    return 'real';
  }
}
