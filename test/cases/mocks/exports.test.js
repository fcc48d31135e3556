import { mock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { atLoad } from './lib/boot.js';
import * as gateway from './lib/gateway.js';

mock(import('./lib/gateway.js'), () => ({
  default: () => 'default',
  charge: () => 'named',
  Gateway: class {
    name = 'class';
  },
}));

test('named, default and class exports are mocked for a module that uses them as it loads', () => {
  eq(atLoad, ['default', 'named', 'class']);
  eq(Object.keys(gateway).sort(), ['Gateway', 'charge', 'default']);
});
