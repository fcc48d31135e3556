// Each `ns.name` remembers that nothing was in its way, so each test reads from one place, before and after.
import { mock, restoreAll, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import * as barrel from './lib/barrel.js';
import { all } from './lib/barrel.js';
import { counting } from './lib/counting.js';
import * as counter from './lib/counter.js';
import * as leaf from './lib/leaf.js';

const twice = (read) => [read(), read()];

test('a call through a namespace sees a spy or an assignment come and go', () => {
  const read = () => counter.step();
  eq(twice(read), [1, 1]);
  spyOn(counter, 'step').mockReturnValue(2);
  eq(twice(read), [2, 2]);
  restoreAll();
  eq(twice(read), [1, 1]);
  const patchable = counter;
  patchable.step = () => 3;
  eq(twice(read), [3, 3]);
});

test('a call through a namespace sees a mock come and go', () => {
  const read = () => counter.step();
  eq(twice(read), [1, 1]);
  const handle = mock('./lib/counter.js', () => ({ step: () => 4 }));
  eq(twice(read), [4, 4]);
  handle.restore();
  eq(twice(read), [1, 1]);
});

test('a function called through a namespace has the patchable one as its this', () => {
  eq(
    twice(() => counter.receiver() === counter),
    [true, true],
  );
  spyOn(counter, 'step').mockReturnValue(5);
  eq(
    twice(() => counter.stepTwice()),
    [10, 10],
  );
});

test('a member of a namespace stays live, and a namespace in one stays patchable', () => {
  const read = () => leaf.count;
  const [before] = twice(read);
  leaf.bump();
  eq(read(), before + 1);
  eq(
    twice(() => barrel.all === leaf),
    [true, true],
  );
});

test('a call through export * as sees a spy and a mock come and go, whichever member they are on', () => {
  const read = () => [all.ping(), all.LIMIT];
  const real = ['real', 5];
  eq(twice(read), [real, real]);
  spyOn(leaf, 'ping').mockReturnValue('spy');
  eq(twice(read)[1], ['spy', 5]);
  restoreAll();
  eq(twice(read), [real, real]);
  const handle = mock('./lib/leaf.js', () => ({ ping: () => 'mock', LIMIT: 6 }));
  eq(twice(read)[1], ['mock', 6]);
  handle.restore();
  eq(twice(read), [real, real]);
});

test('a function called through export * as sees a spy through its this', () => {
  const read = () => counting.stepTwice();
  eq(twice(read), [2, 2]);
  spyOn(counter, 'step').mockReturnValue(5);
  eq(twice(read), [10, 10]);
});
