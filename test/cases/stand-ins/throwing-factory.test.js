import { mock } from 'liveseam';
import { eq, rejects, test } from '../support/index.js';

const boom = new Error('boom');
mock('./lib/broken.js', () => {
  throw boom;
});

test('a hoisted factory that throws makes the import throw', async () => {
  const error = await rejects(() => import('./lib/broken.js'), 'LIVESEAM_FACTORY_THREW', './lib/broken.js');
  eq(error.cause === boom, true);
});
