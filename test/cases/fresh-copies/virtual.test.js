import { importWith } from 'liveseam';
import { eq, test } from '../support/index.js';

test('a copy can have a virtual mock', async () => {
  const copy = await importWith(
    './lib/plugin-host.js',
    { 'no-such-plugin': { name: 'virtual' } },
    { virtual: true },
  );
  eq(copy.loaded, 'virtual');
});
