import { automock, mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import open, { Cat, keeper, tom } from './lib/zoo.js';

mock('./lib/zoo.js');

test('an automock has mock functions, classes and instances', () => {
  const cat = new Cat();
  Cat.prototype.purr.mockReturnValue('fake');
  eq([open(), Cat.adopt(), Cat.kingdom(), cat.eat(), cat.mood, tom.eat()], Array(6).fill(undefined));
  eq([cat.purr(), tom.purr(), cat.purr.mock.calls.length, tom instanceof Cat], ['fake', 'fake', 1, true]);
  eq([Cat.mock.instances[0] === cat, open.mock.calls.length], [true, 1]);
});

test('an automock keeps nested and circular objects, and runs no getter', () => {
  eq([keeper.name, keeper.shifts, keeper.tools.feed(), keeper.phone], ['kept', [], undefined, undefined]);
  eq(keeper.self === keeper, true);
});

test('an assignment gives a value to a getter that has no setter', () => {
  const session = automock({
    get user() {
      return 'real';
    },
  });
  session.user = 'given';
  eq(session.user, 'given');
});
