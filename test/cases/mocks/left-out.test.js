import { mock } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import { label, send } from './lib/post.js';
import * as post from './lib/post.js';

mock('./lib/post.js', () => ({ send: () => 'fake' }));

test('reading an export that the factory left out is an error', () => {
  eq(send(), 'fake');
  throws(() => label, 'LIVESEAM_MISSING_EXPORT', '"./lib/post.js"', '"label"');
  throws(() => post.label, 'LIVESEAM_MISSING_EXPORT');
  eq(post.neverExported, undefined);
});
