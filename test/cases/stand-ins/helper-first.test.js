import { eq, test } from '../support/index.js';
import './lib/fakes.js';
import { atLoad } from './lib/mailer.js';

test('a helper that is imported first keeps the real module from running', () => {
  eq([atLoad, globalThis.hasOpenedSocket], ['fake', undefined]);
});
