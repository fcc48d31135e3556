import { importWith, mock, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import * as db from './lib/db.js';

const fake = { './lib/db.js': { query: () => 'fake', dialect: 'fake' } };

test('the members of a cycle are copied together', async () => {
  const copy = await importWith('./lib/ping.js', fake);
  const [token, answer] = copy.roundTrip();
  eq([token === copy.token, answer], [true, 'fake']);
});

test("a module that a copy imports later sees the copy's mocks as it loads", async () => {
  const copy = await importWith('./lib/lazy.js', fake);
  eq([await copy.found(), (await import('./lib/repo.js')).found], ['fake', 'real']);
});

test('a copy sees spies and in-place mocks of the modules that it shares', async () => {
  const copy = await importWith('./lib/ping.js');
  spyOn(db, 'query').mockReturnValue('spy');
  eq(copy.roundTrip()[1], 'spy');
  mock('./lib/db.js', () => ({ query: () => 'placed', dialect: '' }));
  eq([copy.roundTrip()[1], (await importWith('./lib/repo.js')).found], ['placed', 'placed']);
});

test('a plain import beside a copy that is loading gets the real module', async () => {
  const [copy, plain] = await Promise.all([importWith('./lib/service.js', fake), import('./lib/service.js')]);
  eq([copy.atLoad[0], plain.atLoad[0], copy.Model === plain.Model], ['fake', 'real', true]);
});
