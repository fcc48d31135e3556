import { internals, mock, replace, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import Client from './lib/client.cjs';
import slugs from './lib/slugs.cjs';

mock('./lib/client.cjs', { spy: true, deep: true });

test('a CommonJS module has internals too', () => {
  const before = internals(slugs).calls;
  replace(internals(slugs), 'SEPARATOR', '_');
  const clean = spyOn(internals(slugs), 'clean');
  eq([slugs.slug(' a b '), clean.mock.calls, internals(slugs).calls], ['a_b', [[' a b ']], before + 1]);
});

test('deep spies on a CommonJS module that is a class', () => {
  eq([new Client().send(), Client.prototype.send.mock.calls.length, Object.keys(Client)], ['real', 1, []]);
});
