import { mock, resetAll, restoreAll } from 'liveseam';
import { eq, test } from '../support/index.js';
import open, { Cat } from './lib/zoo.js';

mock('./lib/zoo.js', { spy: true });

test('{ spy: true } keeps the real behaviour and records calls', () => {
  eq([open('gate'), open.mock.calls, new Cat().purr(), Cat.adopt()], ['real', [['gate']], 'real', 'real']);
  eq(Cat.mock.calls.length, 1);
});

test('{ spy: true } calls through again after a reset or a restore', () => {
  for (const undo of [resetAll, restoreAll, () => open.mockReset(), () => open.mockRestore()]) {
    open.mockReturnValue('told').mockReturnValueOnce('once');
    undo();
    eq([open(), open(), new Cat().purr()], ['real', 'real', 'real']);
    open.mockReturnValue('told');
    eq(open(), 'told');
  }
  open.mockImplementation();
  eq(open(), undefined);
  resetAll();
});
