import { requireWith } from 'liveseam';
import { eq, test } from '../support/index.js';

test('an empty partial mock, with a path from the target, gets its keys later', () => {
  const stub = {};
  const options = { partial: true, resolveFrom: 'target' };
  const { seen } = requireWith('./lib/far-user.cjs', { './far-paths.cjs': stub }, options);
  eq(seen(), ['/real', 'real', undefined]);
  Object.assign(stub, { extension: () => 'added', extra: 'new' });
  eq(seen(), ['/real', 'added', 'new']);
  stub.extension = () => 'changed';
  eq(seen(), ['/real', 'changed', 'new']);
});
