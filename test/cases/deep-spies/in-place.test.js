import { mock, restoreAll } from 'liveseam';
import { eq, test } from '../support/index.js';
import { Bucket, client, jobs, routes, store } from './lib/storage.js';

const look = () => [Reflect.ownKeys(client), Bucket.prototype.read, Bucket.create, routes];

test('the real objects have no deep spies from another file, and none after a restore', async () => {
  const before = look();
  eq([before[0], 'mock' in before[1]], [[], false]);
  for (const undo of [restoreAll, (handle) => handle.restore()]) {
    const handle = await mock('./lib/storage.js', { spy: true, deep: true });
    client.send.mockReturnValue('fake');
    eq(store(), 'fake');
    undo(handle);
    eq([store(), look()], ['real', before]);
  }
});

test('what the module writes over a deep spy stays', async () => {
  const handle = await mock('./lib/storage.js', { spy: true, deep: true });
  jobs.listen(() => 'second');
  handle.restore();
  eq(jobs.onDone(), 'second');
});
