import { mock } from 'liveseam';
import { close, connect } from 'wrapped';
import { eq, test } from '../support/index.js';

mock('wrapped');

test('a package whose ES entry wraps its CommonJS one can be automocked', () => {
  eq([connect(), close(), connect.mock.calls.length], [undefined, undefined, 1]);
});
