import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import legacy from './lib/legacy.cjs';
import optional from './lib/optional.cjs';
import twice from './lib/twice.cjs';

mock('./lib/twice.cjs', () => ({ default: () => -1 }));
mock('./lib/tools.cjs', () => {
  throw new Error('no tools');
});

test('one mock serves import and require', () => {
  eq([twice(2), legacy.run()], [-1, -1]);
});

test('a factory that throws makes that require throw', () => {
  eq(optional.found, 'no tools');
});
