import { eq, test } from '../support/index.js';
import { atLoad, stamp } from './lib/stamp.js';

test("a helper's mock does not reach a test file that does not import it", () => {
  eq([atLoad, stamp()], ['real', 'real']);
});
