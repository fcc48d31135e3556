import { mock } from 'liveseam';
import transpiled, { named } from 'transpiled';
import { eq, test } from '../support/index.js';
import user from './lib/transpiled-user.cjs';

test('a partial mock keeps the shape of CommonJS that was compiled from ES syntax', () => {
  // What the default import is depends on the host. The mock must not change it.
  const kind = typeof transpiled;
  mock('transpiled', (real) => ({ ...real, named: () => 'fake' }));
  eq([named(), typeof transpiled, user.seen()], ['fake', kind, ['fake', 'real default']]);
});
