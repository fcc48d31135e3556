import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { send } from './lib/mail.js';
import './lib/other-mail.js';

test('an automock, { spy: true } and a substitute apply in place', async () => {
  const automock = mock('./lib/mail.js');
  eq([send(), send.mock.calls.length], [undefined, 1]);
  automock.restore();
  const spied = mock('./lib/mail.js', { spy: true });
  eq([send(), send.mock.calls.length], ['real', 1]);
  spied.restore();
  await mock('./lib/mail.js', './lib/other-mail.js');
  eq(send(), 'other');
});
