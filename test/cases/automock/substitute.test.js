import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { from, send } from './lib/mail.js';

mock('./lib/mail.js', './lib/other-mail.js');

test('another module stands in, and may build on the real one', () => {
  eq([send(), from], ['other', 'real sender']);
});
