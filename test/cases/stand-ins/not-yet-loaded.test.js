import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';

test('an in-place mock stands in for a module that is not loaded, until the real one is awaited', async () => {
  const handle = mock('./lib/lazy.js', () => ({ source: () => 'fake' }));
  const user = await import('./lib/lazy-user.js');
  eq([user.atLoad, user.read()], ['fake', 'fake']);
  await handle.restore();
  eq([user.read(), (await import('./lib/lazy.js')).source()], ['real', 'real']);
});
