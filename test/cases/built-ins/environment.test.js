import { mock, replace, restoreAll } from 'liveseam';
import { eq, test, throws } from '../support/index.js';

test('an environment variable can be set and unset', () => {
  const { PATH } = process.env;
  replace(process.env, 'NOT_SET_BEFORE', 'first');
  replace(process.env, 'NOT_SET_BEFORE', 'second');
  replace(process.env, 'PATH', undefined);
  eq([process.env.NOT_SET_BEFORE, 'PATH' in process.env], ['second', false]);
  restoreAll();
  eq(['NOT_SET_BEFORE' in process.env, process.env.PATH], [false, PATH]);
});

test('a misspelt key in a partial mock of a built-in is an error', () => {
  const misspelt = () => mock('node:fs', (real) => ({ ...real, existSync: () => true }));
  throws(misspelt, 'LIVESEAM_UNKNOWN_EXPORT', 'Did you mean "existsSync"?');
});
