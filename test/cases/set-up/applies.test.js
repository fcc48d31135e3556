import { eq, test } from '../support/index.js';
import { atLoad } from './lib/service.js';

test("a set-up file's mock applies to a test file with no mocks", () => {
  eq(atLoad, 'set-up');
});
