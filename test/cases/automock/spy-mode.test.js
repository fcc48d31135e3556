import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import open, { Cat } from './lib/zoo.js';

mock('./lib/zoo.js', { spy: true });

test('{ spy: true } keeps the real behaviour and records calls', () => {
  eq([open('gate'), open.mock.calls, new Cat().purr(), Cat.adopt()], ['real', [['gate']], 'real', 'real']);
  eq(Cat.mock.calls.length, 1);
});
