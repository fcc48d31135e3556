import { internals, mock, replace, restoreAll, scope, spyOn } from 'liveseam';
import { eq, pause, test, throws } from '../support/index.js';
import * as closed from './closed.js';
import * as orders from './lib/orders.js';

test('internals() reads and calls what a module does not export, and adds no export', () => {
  const { LIMIT, discount, format, round, Ledger } = internals(orders);
  eq([LIMIT, discount(200), format(1.5), round(2.5), new Ledger().note(1)], [100, 10, '1 EUR', 2, 'real 1']);
  eq(Object.keys(orders).sort(), ['FEE', 'bill', 'levy', 'next', 'price', 'record', 'table']);
});

test("the module's own code sees a spy or a replacement on its internals, until restoreAll()", () => {
  const discount = spyOn(internals(orders), 'discount');
  replace(internals(orders), 'LIMIT', 5);
  spyOn(internals(orders), 'Ledger').mockImplementation(() => ({ note: () => 'fake' }));
  eq([orders.price(20), discount.mock.calls, orders.record(1)], ['11 EUR', [[20]], 'fake']);
  eq([internals(orders).LIMIT, internals(orders).discount === discount], [5, true]);
  restoreAll();
  eq([orders.price(20), orders.record(1), internals(orders).LIMIT], ['21 EUR', 'real 1', 100]);
});

test('a variable is read live, can be written while it is replaced, and comes back as it was', () => {
  const real = orders.table();
  const before = orders.next();
  eq(internals(orders).count, before);
  replace(internals(orders), 'count', 1000);
  replace(internals(orders), 'cache', undefined);
  eq(
    [orders.next(), orders.table(), orders.table(), internals(orders).count],
    [1001, { made: 1002 }, { made: 1002 }, 1002],
  );
  restoreAll();
  eq([internals(orders).count, orders.table() === real, orders.next()], [before, true, before + 1]);
});

test('an exported name among the internals is the same binding as its export', () => {
  replace(internals(orders), 'FEE', 5);
  eq([orders.FEE, orders.price(1)], [5, '6 EUR']);
  spyOn(orders, 'price').mockReturnValue('spy');
  eq(internals(orders).price(1), 'spy');
  spyOn(internals(orders), 'tax').mockReturnValue('spy');
  eq(orders.bill(), 'spy');
});

test('a patch on internals inside scope() stays there', async () => {
  const inside = scope(async () => {
    replace(internals(orders), 'LIMIT', 0);
    await pause();
    return orders.price(20);
  });
  eq([await inside, orders.price(20)], ['11 EUR', '21 EUR']);
});

test('a misspelt internal name gets the nearest one', () => {
  throws(() => internals(orders).dicsount, 'LIVESEAM_UNKNOWN_EXPORT', 'orders.js', 'Did you mean "discount"');
  throws(() => spyOn(internals(orders), 'fromat'), 'LIVESEAM_UNKNOWN_EXPORT', 'Did you mean "format"');
  throws(() => replace(internals(orders), 'currency', '$'), 'LIVESEAM_UNKNOWN_EXPORT', 'that it imports');
});

test('each misuse of internals() names its remedy', () => {
  throws(() => internals(closed), 'LIVESEAM_INTERNALS_OFF', 'closed.js', '"internals": true');
  throws(() => internals('./lib/orders.js'), 'LIVESEAM_BAD_ARGUMENT', 'import * as');
  throws(() => (internals(orders).LIMIT = 1), 'LIVESEAM_CANNOT_PATCH', 'replace(');
  mock('./lib/orders.js', () => ({}));
  throws(() => internals(orders), 'LIVESEAM_BAD_ARGUMENT', 'importActual');
});
