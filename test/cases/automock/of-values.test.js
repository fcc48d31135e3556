import { automock, merge } from 'liveseam';
import { eq, test, throws } from '../support/index.js';

class Queue {
  #items = [];
  static of(item) {
    return new this().push(item);
  }
  push(item) {
    this.#items.push(item);
    return this;
  }
  get size() {
    return this.#items.length;
  }
}

const createCounter = () => ({
  count: 0,
  steps: { next: (count) => count + 1 },
  add() {
    return (this.count = this.steps.next(this.count));
  },
});

test('automock() makes a mock of an object, a class or a function, and leaves it untouched', () => {
  const counter = createCounter();
  const fake = automock(counter);
  eq([fake.add(), fake.steps.next(1), fake.count, fake.add.mock.calls.length], [undefined, undefined, 0, 1]);
  const FakeQueue = automock(Queue);
  eq([FakeQueue.of(1), new FakeQueue().push(1), automock(() => 1)()], [undefined, undefined, undefined]);
  eq([counter.add(), Queue.of(1).size, 'mock' in counter.add], [1, 1, false]);
});

test('automock() with spy keeps the behaviour, and has a state of its own', () => {
  const counter = createCounter();
  const spied = automock(counter, { spy: true });
  eq([spied.add(), spied.add(), spied.count, spied.steps.next.mock.calls], [1, 2, 2, [[0], [1]]]);
  eq([counter.count, 'mock' in counter.add, 'mock' in counter.steps.next], [0, false, false]);
  const double = automock((value) => value * 2, { spy: true });
  eq([double(2), double.mock.calls], [4, [[2]]]);
});

test('automock() with spy works on private members', () => {
  const SpiedQueue = automock(Queue, { spy: true });
  const queue = new SpiedQueue().push('a');
  eq([queue.size, queue.push.mock.calls, queue instanceof Queue], [1, [['a']], true]);
  eq([SpiedQueue.of('b').size, SpiedQueue.of.mock.calls], [1, [['b']]]);
  const instance = automock(new Queue(), { spy: true });
  eq([instance.push(1).push(2).size, instance.push.mock.calls], [2, [[1], [2]]]);
  eq('mock' in Queue.prototype.push, false);
});

test('automock() of a Map is no real one, and with spy it works', () => {
  const map = new Map([['a', 1]]);
  automock(map).set('b', 2);
  const spied = automock(map, { spy: true });
  eq([map.size, spied.get('a'), spied.get.mock.calls], [1, 1, [['a']]]);
});

test('automock() of a path, or with a wrong option, is an error', () => {
  throws(() => automock('./lib/a.js'), 'LIVESEAM_BAD_ARGUMENT', 'mock(path)');
  throws(() => automock({}, { spyy: true }), 'LIVESEAM_UNKNOWN_OPTION', '"spy"');
});

class Car {
  #serial = 7;
  // A private member is read in `plate`, and not in this one: this.#serial.
  getBrand() {
    return 'real';
  }
  label() {
    return `${this.getBrand()} #1`;
  }
  plate() {
    return `${this.getBrand()} ${this.#serial}`;
  }
  async laterPlate() {
    await null;
    return `${this.getBrand()} ${this.#serial}`;
  }
}

test("a copy's methods meet its overrides and spies, also those that use private members", async () => {
  const car = new Car();
  const spied = automock(car, { spy: true });
  spied.getBrand.mockReturnValue('fake');
  for (const copy of [merge(car, { getBrand: () => 'fake' }), spied])
    eq([copy.label(), copy.plate(), await copy.laterPlate()], ['fake #1', 'fake 7', 'fake 7']);
  eq([car.plate(), Reflect.ownKeys(car)], ['real 7', []]);
});

test('automock() with spy does not take a Map among the members for private state', () => {
  const value = {
    count: 0,
    seen: new Map(),
    add() {
      this.count++;
    },
    peek() {
      return this.seen.get(this.count);
    },
  };
  const spied = automock(value, { spy: true });
  spied.add();
  eq([value.count, spied.count], [0, 1]);
});
