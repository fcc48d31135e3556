import legacy, { shout } from 'legacy';
import { fn, mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import api, { load } from './lib/api.js';
import { admin } from './lib/fixtures.js';

let answer = () => 'first';
mock('./lib/api.js', (real) => ({ ...real, load: fn().mockReturnValue(admin) }));
mock('legacy', (real) => ({
  ...real,
  get shout() {
    return answer;
  },
}));

test('a module that a factory needs sees the real one', () => {
  eq(load(), { role: 'admin' });
});

test('a default export that holds a mocked function holds its mock', () => {
  eq(api.load === load, true);
});

test("a partial mock's getter is asked at each read", () => {
  eq(shout(), 'first');
  answer = () => 'second';
  eq([shout(), legacy.shout()], ['second', 'second']);
});
