import { unmock } from 'liveseam';
import { eq, test } from '../support/index.js';
import { atLoad } from './lib/service.js';

unmock('./lib/logger.js');

test("a hoisted unmock undoes a set-up file's mock", () => {
  eq(atLoad, 'real');
});
