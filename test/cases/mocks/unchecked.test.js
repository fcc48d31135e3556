import { mock } from 'liveseam';
import { eq, test, throws } from '../support/index.js';
import * as unchecked from './lib/unchecked.js';

mock('./lib/unchecked.js', () => ({ known: () => 'fake', extra: 1 }), { check: false });

test('check: false allows a key that the real module lacks, and the error without it says so', () => {
  eq([unchecked.known(), Reflect.get(unchecked, 'extra')], ['fake', 1]);
  throws(
    () => mock('./lib/unchecked.js', () => ({ extra: 2 })),
    'LIVESEAM_UNKNOWN_EXPORT',
    '{ check: false }',
  );
});
