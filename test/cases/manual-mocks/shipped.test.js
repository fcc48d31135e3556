import { mock } from 'liveseam';
import onServer from 'on-server';
import { who } from 'shipping';
import { eq, test } from '../support/index.js';

mock('shipping');

test("the project's manual mock of a package wins over one that the package ships", () => {
  eq(who(), 'mine');
});

test('a package may export a primitive', () => {
  eq(onServer, true);
});
