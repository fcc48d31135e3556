import { fn, mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { shown, status } from './lib/status.js';
import { code, wrap } from './lib/fixture.js';

const order = [];
const send = fn(() => code),
  statusAtTop = status;
send.mockName('send');
order.push('configured');
function shout(text) {
  return text.toUpperCase();
}

mock('./lib/post.js', () => ({ send, label: wrap(shout(order.join())) }));

test('a factory uses a const, a local function, an import and the statements that configure them', () => {
  eq([status, statusAtTop, shown], [202, 202, '<CONFIGURED>']);
  eq([send.mock.calls.length, send.getMockName()], [1, 'send']);
});
