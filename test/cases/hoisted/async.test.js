import { hoisted } from 'liveseam';
import { eq, test } from '../support/index.js';
import { flag } from './lib/flags.js';

const result = hoisted(async () => (globalThis.awaitedFlag = 'set'));

test('hoisted() gives the promise of an async callback', async () => {
  eq([flag, await result], ['set', 'set']);
});
