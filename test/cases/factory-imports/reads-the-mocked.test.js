import { fn, mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { admin } from './lib/people.js';
import { current } from './lib/roles.js';

mock('./lib/roles.js', () => ({ current: fn().mockReturnValue(admin) }));

test('a module that a factory without a parameter needs sees the real one too', () => {
  eq(current(), { role: 'admin' });
});
