import { eq, test } from '../support/index.js';
import { now } from './lib/fake-clock.js';
import { atLoad, stamp } from './lib/stamp.js';

test("a helper's mock applies to the test file that imports it", () => {
  eq([atLoad, stamp(), now.mock.calls.length], ['fake', 'fake', 2]);
});
