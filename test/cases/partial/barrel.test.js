import { mock, spyOn } from 'liveseam';
import { eq, test } from '../support/index.js';
import { high, kept, low } from './lib/index.js';
import * as source from './lib/low.js';

mock('./lib/index.js', (real = {}) => ({ ...real, high: () => 'fake' }));

test('a partial mock of a barrel keeps what it re-exports, as values of its own', () => {
  spyOn(source, 'low').mockReturnValue('spy');
  eq([high(), kept, low(), source.low()], ['fake', 'kept', 'real low', 'spy']);
});
