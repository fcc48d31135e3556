import { mock, resetAll, restoreAll, spyOn, unmock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { browse, Bucket, client, Index, openBucket, readHidden, routes, store } from './lib/storage.js';

mock('./lib/storage.js', { spy: true, deep: true });

test("the module's own code meets the deep spies on its objects, frozen ones too", () => {
  resetAll();
  for (const spy of [client.send, routes.list, routes.nested.find]) spy.mockReturnValue('fake');
  eq([store(), client.retry(), ...browse(), client.send.mock.calls.length], [...Array(4).fill('fake'), 2]);
});

test("the module's own code meets the deep spies on its classes", () => {
  Bucket.prototype.read.mockReturnValueOnce('fake');
  Bucket.create.mockReturnValueOnce('fake');
  eq([...readHidden(), ...readHidden()], ['fake', 'fake', 'real', 'real']);
  Index.prototype.wipe.mockReturnValueOnce('fake');
  eq([new Index().wipe(), new Index([[1, 2]]).get(1)], ['fake', 2]);
});

test('deep spies stay through a reset and a restore, and call through again', () => {
  for (const undo of [resetAll, restoreAll]) {
    client.send.mockClear().mockReturnValue('fake');
    undo();
    eq([store(), client.send.mock.calls.length, new Bucket().read()], ['real', 1, 'real']);
  }
});

test('an instance with deep spies follows its prototype, and records its own calls', () => {
  const [one, other] = [new Bucket(), openBucket()];
  resetAll();
  Bucket.prototype.read.mockReturnValue('told');
  eq([one.read(), other.read()], ['told', 'told']);
  const spy = spyOn(Bucket.prototype, 'read').mockReturnValue('spied');
  eq([one.read(), spy.mock.calls.length], ['spied', 1]);
  restoreAll();
  eq([one.read(), [...one]], ['real', ['real']]);
  const counts = (key) => [one, other].map((each) => each[key].mock.calls.length);
  eq([...counts('read'), ...counts(Symbol.iterator)], [3, 1, 1, 0]);
});

test('an unmock takes the deep spies off the real objects, for as long as it lasts', async () => {
  client.send.mockReturnValue('fake');
  await unmock('./lib/storage.js');
  eq([store(), 'mock' in client.send, 'mock' in Bucket.prototype.read], ['real', false, false]);
  restoreAll();
  eq('mock' in client.send, true);
});
