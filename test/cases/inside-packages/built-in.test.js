import label from 'host-label';
import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';

mock('node:os', (real) => ({ ...real, hostname: () => 'box' }));

test('the mock of a built-in reaches a package that names it without the prefix', () => {
  eq(label()[0], 'box');
});
