import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { listed } from './lib/barrel.js';
import { send } from './lib/post.js';

mock('./lib/barrel.js', () => ({ listed: () => 'fake' }));

test('mocking a barrel leaves its sources alone', () => {
  eq([listed(), send()], ['fake', 500]);
});
