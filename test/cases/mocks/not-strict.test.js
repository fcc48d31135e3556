import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { label, send } from './lib/post.js';
import * as post from './lib/post.js';

mock('./lib/post.js', () => ({ send: () => 'fake' }), { strict: false });

test('with strict: false, an export that the factory left out is undefined', () => {
  eq([send(), label, post.label], ['fake', undefined, undefined]);
});
