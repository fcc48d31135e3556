import { importWith } from 'liveseam';
import { eq, test } from '../support/index.js';

test('importWith takes a CommonJS target, and mocks a built-in for it alone', async () => {
  const copy = await importWith('./lib/reader.cjs', { 'node:os': { platform: () => 'toy' } });
  eq([copy.where(), copy.default.read()[0]], [['toy', 'toy'], 'real']);
  eq((await import('./lib/reader.cjs')).default.where()[0], process.platform);
});

test('importWith reaches through an ES module into CommonJS', async () => {
  const copy = await importWith('./lib/bridge.js', { './lib/twice.cjs': () => 'fake' });
  eq([copy.atLoad, (await import('./lib/bridge.js')).atLoad], ['fake', 4]);
});
