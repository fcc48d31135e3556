import { whisper } from 'legacy';
import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { use } from './lib/user.js';

mock('dual', () => ({ greet: () => 'hi' }));
mock('legacy', (real) => ({ ...real, shout: () => 'HI' }));

test('a mock of a package is seen by named, default and namespace imports', () => {
  eq([use(), whisper()], [['hi', 'HI', 'HI', 'HI'], 'quiet']);
});
