import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { atLoad } from './lib/service.js';

mock('./lib/logger.js', () => ({ level: () => 'own' }));

test("a test file's own mock wins over the set-up file's", () => {
  eq(atLoad, 'own');
});
