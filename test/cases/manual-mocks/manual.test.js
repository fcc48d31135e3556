import { origin } from 'legacy-root';
import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { load } from './lib/store.js';

mock('./lib/store.js');
mock('legacy-root');

test('a file in __mocks__ stands in: beside a module, or at the root for a package', () => {
  eq([load(), origin()], ['manual', 'manual']);
});
