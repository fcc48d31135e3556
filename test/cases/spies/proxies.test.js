import { merge, replace, restoreAll, scope, spyOn } from 'liveseam';
import { eq, test, throws } from '../support/index.js';

const FLAGS = { enumerable: true, configurable: true, writable: true };
const methods = () => ({ find: () => 'real' });

/** Clients whose descriptors do not tell what a read gives. */
const CLIENTS = {
  valueless(real = methods(), written = new Set()) {
    return new Proxy(
      {},
      {
        get: (own, key) => (written.has(key) ? own : real)[key],
        ownKeys: () => Object.keys(real),
        getOwnPropertyDescriptor: (_, key) => (key in real ? FLAGS : undefined),
        defineProperty: (own, key, how) => written.add(key) && Reflect.defineProperty(own, key, how),
      },
    );
  },
  unlisted: (real = methods()) => new Proxy({}, { get: (own, key) => own[key] ?? real[key] }),
  binding: () => new Proxy(methods(), { get: (own, key) => own[key]?.bind?.(own) ?? own[key] }),
  forwarding: (real = methods()) =>
    new Proxy({}, { get: (_, key) => real[key], set: (_, key, value) => Reflect.set(real, key, value) }),
};

test("a spy on a proxy's member calls through, and restoring brings the real one back", () => {
  for (const [kind, create] of Object.entries(CLIENTS)) {
    const client = create();
    const find = spyOn(client, 'find').mockReturnValueOnce('fake');
    eq([kind, client.find(), client.find(), find.mock.calls.length], [kind, 'fake', 'real', 2]);
    replace(client, 'find', () => 'replaced');
    eq([kind, client.find()], [kind, 'replaced']);
    restoreAll();
    eq([kind, client.find(), find.mock.calls.length], [kind, 'real', 2]);
  }
});

test("a proxy's member can be patched in a scope, and merged", () => {
  const client = CLIENTS.valueless();
  scope(() => {
    spyOn(client, 'find').mockReturnValueOnce('fake');
    eq([client.find(), client.find()], ['fake', 'real']);
  });
  eq([client.find(), merge(client, { more: 1 }).find()], ['real', 'real']);
});

test('a proxy that does not keep what is written to it is an error, and stays as it was', () => {
  const client = new Proxy({}, { get: () => () => 'real' });
  throws(() => spyOn(client, 'find'), 'LIVESEAM_CANNOT_PATCH', '"find"', 'Mock the module');
  eq([client.find(), Object.keys(client)], ['real', []]);
});
