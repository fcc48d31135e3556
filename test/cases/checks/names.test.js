import { mock, replace, spyOn } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import * as users from './lib/users.js';

test('a key that the real module does not export is an error that suggests the nearest', () => {
  const misspelt = () => mock('./lib/users.js', (real) => ({ ...real, fetchUsr: () => 'fake' }));
  throws(misspelt, 'LIVESEAM_UNKNOWN_EXPORT', '"fetchUsr"', 'Did you mean "fetchUser"?');
  throws(
    () => mock('./lib/users.js', () => ({ fetchRoel: 1 })),
    'LIVESEAM_UNKNOWN_EXPORT',
    'mean "fetchRole"',
  );
  eq(users.fetchUser(), 'real');
});

test('names behind export * and keys that start with _ are accepted', () => {
  mock('./lib/users.js', () => ({ fetchRole: () => 'fake', _reset: 1 }));
  eq([users.fetchRole(), users._reset], ['fake', 1]);
});

test('spyOn and replace of a missing export suggest the nearest', () => {
  throws(() => spyOn(users, 'fetchUsers'), 'LIVESEAM_UNKNOWN_EXPORT', 'Did you mean "fetchUser"?');
  throws(() => replace(users, 'fetchRol', 1), 'LIVESEAM_UNKNOWN_EXPORT', 'Did you mean "fetchRole"?');
});

test('a path that does not resolve suggests the nearest', () => {
  throws(() => mock('./lib/usres.js', () => ({})), 'LIVESEAM_UNRESOLVED', 'Did you mean "./lib/users.js"?');
});

test("an error has the user's file on top of its stack", () => {
  // With `void`, since Bun drops the frame of a function that ends in a call.
  const { stack } = throws(() => void spyOn(users, 'nothing'), 'LIVESEAM_UNKNOWN_EXPORT');
  eq(stack.split('\n')[1].includes('names.test'), true);
});
