import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { seen } from './lib/user.js';

mock('not-installed', () => ({ name: 'bare' }), { virtual: true });
mock('./lib/generated.js', () => ({ flag: 'relative' }), { virtual: true });

test('virtual modules, bare and relative', () => {
  eq(seen, ['bare', 'relative']);
});
