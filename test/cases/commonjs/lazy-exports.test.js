import { mock, restoreAll } from 'liveseam';
import { eq, rejects, test } from '../support/index.js';
import Kit from './lib/lazy-kit.cjs';

test('an export that CommonJS gives through a getter is automocked, and spied on', async () => {
  const seen = [];
  for (const options of [{}, { spy: true }, { spy: true, deep: true }]) {
    await mock('./lib/lazy-kit.cjs', options);
    seen.push([new Kit.Cluster().nodes(), Kit.Cluster.mock.calls.length]);
    restoreAll();
  }
  eq(seen.flat(), [undefined, 1, 'real', 1, 'real', 1]);
});

test('a factory that awaits a call of its parameter does not run a CommonJS function', async () => {
  const attempt = async () => await mock('./lib/lazy-kit.cjs', async (load) => ({ ...(await load()) }));
  await rejects(attempt, 'LIVESEAM_FACTORY_THREW');
});
