import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import client from './lib/client.js';
import roll from './lib/roll.js';

mock('./lib/client.js', () => ({ get: () => 'fake' }));
mock('./lib/roll.js', () => () => 6);

test('without a default key the whole result is the default export', () => {
  eq([client.get(), roll()], ['fake', 6]);
});
