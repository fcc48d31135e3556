import { eq, untidyTest as test } from '../support/index.js';
import { lookUp } from './lib/fakes.js';
import { report } from './lib/teller.js';

test("another file has none of it, and shares the helper's mock function as it was made", () => {
  eq([...report(), lookUp()], [1, 'real', 'real', 'real', 'real', 'real', 'from the helper']);
  lookUp.mockReturnValue('from another file');
});
