import * as liveseam from 'liveseam';
import { eq, test } from '../support/index.js';
import { zone } from './lib/clock.js';

const { length } = liveseam.hoisted(() => (globalThis.hoistedZone = 'UTC'));

test('hoisted() needs no mock beside it', () => {
  eq([zone, length], ['UTC', 3]);
});
