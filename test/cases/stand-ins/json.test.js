import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { mode } from './lib/mode.js';

mock('./lib/settings.json', () => ({ mode: 'fake' }));

test('a JSON module is mocked', () => {
  eq(mode, 'fake');
});
