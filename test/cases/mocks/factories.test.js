import { fn, mock } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import { fakeGateway } from './lib/fakes.js';
import { charge } from './lib/gateway.js';
import * as post from './lib/post.js';

mock('./lib/gateway.js', fakeGateway);

test('a factory that is passed by name gets no real module for an optional parameter', () => {
  eq(charge(), 'fake');
});

test('a mock that calls the module it replaces is an error, and no overflow', () => {
  mock('./lib/post.js', () => ({ send: fn(() => [post.send()]) }));
  throws(() => post.send(), 'LIVESEAM_MOCK_CALLS_ITSELF', '"./lib/post.js"', '(real) =>');
});
