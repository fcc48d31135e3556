import { importWith } from 'liveseam';
import { eq, test } from '../support/index.js';

test('a key that is added to a partial mock, changed or deleted after loading is seen', async () => {
  const stub = { one: () => 'first', info: () => 'first' };
  const { seen } = await importWith(
    './lib/live-user.js',
    { './lib/live-source.js': stub },
    { partial: true },
  );
  eq(seen(), ['first', 'real two', 'first', 'real warn']);
  Object.assign(stub, { one: () => 'changed', two: () => 'added', warn: () => 'added' });
  eq(seen(), ['changed', 'added', 'first', 'added']);
  delete stub.one;
  delete stub.info;
  eq(seen(), ['real one', 'added', 'real info', 'added']);
});
