import { mock, resetAll, restoreAll, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import { Queue, urgent } from './lib/queues.js';

mock('./lib/queues.js');

const early = new Queue();
const takeFromAll = () => [early.take(), urgent.take(), new Queue().take()];

test('the instances of an automock follow their prototype through resets, spies and restores', () => {
  early.take.mockReturnValue('own');
  resetAll();
  Queue.prototype.take.mockReturnValue('told');
  eq([takeFromAll(), Queue.prototype.take.mock.calls.length], [['told', 'told', 'told'], 3]);
  const spy = spyOn(Queue.prototype, 'take').mockReturnValue('spied');
  const madeUnderSpy = new Queue();
  eq([takeFromAll(), spy.mock.calls.length], [['spied', 'spied', 'spied'], 3]);
  restoreAll();
  eq([madeUnderSpy.take(), ...takeFromAll()], Array(4).fill('told'));
});

test('each instance of an automock records its own calls, under symbols too', () => {
  resetAll();
  for (const key of ['take', Symbol.for('drain')]) {
    early[key](1);
    urgent[key](2);
    const calls = [early, urgent, new Queue(), Queue.prototype].map((each) => each[key].mock.calls);
    eq(calls, [[[1]], [[2]], [], [[1], [2]]]);
  }
});
