import { importActual, mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { First } from './lib/first.js';
import { Second } from './lib/second.js';

mock('./lib/base.js', async (real) => {
  await new Promise((resolve) => setTimeout(resolve, 5));
  return {
    Base: class extends real.Base {
      kind = 'fake';
    },
  };
});
mock('./lib/first.js', async () => ({ ...(await importActual('./lib/first.js')) }));
mock('./lib/second.js', async () => ({ ...(await importActual('./lib/second.js')) }));

test('factories that import real modules find the mock that those need finished', () => {
  eq([new First().kind, new Second().kind], ['fake', 'fake']);
});
