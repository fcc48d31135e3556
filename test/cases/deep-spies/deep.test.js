import { importActual, mock } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import { cart, counted, LIMITS, text, Till, till } from './lib/shop.js';

mock('./lib/shop.js', { spy: true, deep: true });

test("deep spies record an object's methods, which share their state with the module", () => {
  eq([cart.add(), counted(), cart.totals.sum(1, 2)], ['1 items', 1, 3]);
  eq([cart.add.mock.calls, cart.describe.mock.calls, cart.totals.sum.mock.calls], [[[]], [[]], [[1, 2]]]);
  cart.describe.mockReturnValueOnce('told');
  eq(cart.add(), 'told');
});

test("deep spies record a class's statics, and the methods of its instances", () => {
  const [one, other] = [new Till(), new Till()];
  eq([one.take(1), one.take(2), other.take(5), till.take(7)], [1, 3, 5, 7]);
  eq(
    [one.take.mock.calls, Till.prototype.take.mock.calls, till.take.mock.calls],
    [[[1], [2]], [[1], [2], [5], [7]], [[7]]],
  );
  eq([Till.open() instanceof Till, one instanceof Till, till instanceof Till], [true, true, true]);
  eq([Till.open.mock.calls.length, Till.mock.calls.length], [1, 2]);
});

test('deep spies go through export * as, and leave exported functions and plain data alone', async () => {
  eq([text.upper('a'), text.upper.mock.calls], ['A', [['a']]]);
  const real = await importActual('./lib/shop.js');
  const functions = [real.counted, real.Till, real.text.upper];
  eq([functions.some((each) => 'mock' in each), LIMITS === real.LIMITS], [false, true]);
});

test('deep without spy is an error', () => {
  throws(() => mock('./lib/text.js', { deep: true }), 'LIVESEAM_BAD_ARGUMENT', '{ spy: true, deep: true }');
});
