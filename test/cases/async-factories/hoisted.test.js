import { importActual, mock } from 'liveseam';
import { eq, pause, test } from '../support/index.js';
import { atLoad } from './lib/user.js';

mock('./lib/config.js', async () => {
  await pause();
  return { ...(await importActual('./lib/config.js')), region: 'late' };
});

test("a hoisted async factory finishes before the file's imports, and may import the real module", () => {
  eq(atLoad, ['late', 3]);
});
