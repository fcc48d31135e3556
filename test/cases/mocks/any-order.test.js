import * as liveseam from 'liveseam';
import { eq, test } from '../support/index.js';
import { shown } from './lib/status.js';
import { chargedAtLoad } from './lib/helper.js';

let runs = 0;
liveseam.mock('./lib/post.js', () => ({ send: () => ++runs, label: chargedAtLoad }));
const charge = liveseam.fn(() => 'fake');
liveseam.mock('./lib/gateway.js', () => ({ charge }));

test('a module that one factory needs sees a mock that is declared later', () => {
  eq([shown, runs], ['fake', 1]);
});
