import { requireWith } from 'liveseam';
import { eq, test } from '../support/index.js';
import saving from './lib/saving.cjs';

test('a partial mock provides through its prototype, and both sides keep their private state', () => {
  class Fake {
    #name = 'fake';
    query() {
      return this.#name;
    }
  }
  const user = requireWith('./lib/db-user.cjs', { './lib/db.cjs': new Fake() }, { partial: true });
  eq(user.run(), ['fake', 'real']);
});

test('a mock may call the real module that was saved before it', () => {
  eq(saving.mockOverSaved(), ['fake', 'real b', 'fake']);
});

test('the automock of a class that is flagged as an ES module is a class', () => {
  eq(saving.automockClass(), [undefined, true]);
});
