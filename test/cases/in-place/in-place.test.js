import { mock, restoreAll, spyOn, unmock } from 'liveseam';
import { eq, pause, rejects, test, throws } from '../support/index.js';
import { report } from './lib/report.js';
import * as weather from './lib/sky.js';

test('mock() inside a test changes a loaded module, and restoring changes it back', async () => {
  const held = await import('./lib/sky.js');
  const handle = mock('./lib/sky.js', (real) => ({ ...real, sky: () => 'fake' }));
  eq([report(), weather.sky(), held.sky(), weather.cloud()], ['fake', 'fake', 'fake', 'cloud']);
  handle.restore();
  eq([report(), weather.sky(), held.sky()], ['real', 'real', 'real']);
});

test('in-place mocks stack, and can be restored out of order or twice', () => {
  const first = mock('./lib/sky.js', () => ({ sky: () => 'first' }));
  const second = mock('./lib/sky.js', () => ({ sky: () => 'second' }));
  first.restore();
  first.restore();
  eq(report(), 'second');
  second.restore();
  eq(report(), 'real');
});

test('awaiting mock() waits for an async factory', async () => {
  await mock('./lib/sky.js', async () => {
    await pause();
    return { sky: () => 'late' };
  });
  eq(report(), 'late');
  restoreAll();
  eq(report(), 'real');
});

test('unmock() hides a mock', async () => {
  mock('./lib/sky.js', () => ({ sky: () => 'fake' }));
  await unmock('./lib/sky.js');
  eq(report(), 'real');
});

test('a spy on a mocked module patches the mock', () => {
  const handle = mock('./lib/sky.js', () => ({ sky: () => 'fake' }));
  spyOn(weather, 'sky').mockReturnValue('spy');
  eq(report(), 'spy');
  handle.restore();
  eq(report(), 'real');
});

test('a bad factory is an error that leaves the module real', async () => {
  const boom = new Error('boom');
  const fail = () => {
    throw boom;
  };
  eq(throws(() => mock('./lib/sky.js', fail), 'LIVESEAM_FACTORY_THREW', './lib/sky.js').cause === boom, true);
  throws(() => mock('./lib/sky.js', () => {}), 'LIVESEAM_FACTORY_EMPTY', './lib/sky.js');
  await rejects(() => mock('./lib/sky.js', async () => fail()), 'LIVESEAM_FACTORY_THREW');
  throws(() => mock('./lib/sky.js', { sky: fail }), 'LIVESEAM_UNKNOWN_OPTION', '"sky"', 'factory');
  eq(report(), 'real');
});

test('a proxy that answers every name is a mock of every export', () => {
  mock('./lib/sky.js', () => new Proxy({}, { get: (_, name) => () => name }));
  eq([report(), weather.cloud()], ['sky', 'cloud']);
});
