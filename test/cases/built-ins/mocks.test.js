import { join } from 'node:path';
import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { read, where } from './lib/where.js';

mock('node:fs', () => ({ readFileSync: () => 'fake' }));
mock('path', () => ({ join: () => 'joined' }));
mock('node:os', (real) => ({ ...real, platform: () => 'toy' }));

test('built-ins are mocked under either name, and the loader and the runner go on', async () => {
  eq([read('nowhere'), join('a', 'b'), where()], ['fake', 'joined', ['toy', 'toy', 'toy']]);
  eq((await import('./lib/late.js')).loaded, true);
});
