import { mock, restoreAll } from 'liveseam';
import { eq, rejects, test, throws } from '../support/index.js';
import './lib/half-mail.js';
import { from } from './lib/mail.js';
import * as mail from './lib/mail.js';

test('strict and check work with a substitute', async () => {
  await mock('./lib/mail.js', './lib/half-mail.js');
  throws(() => from, 'LIVESEAM_MISSING_EXPORT', '"from"');
  await mock('./lib/mail.js', './lib/half-mail.js', { strict: false });
  eq([mail.send(), mail.from, from], ['half', undefined, undefined]);
  restoreAll();
  const checked = async () => await mock('./lib/mail.js', './lib/half-mail.js', { check: true });
  await rejects(checked, 'LIVESEAM_UNKNOWN_EXPORT', '"extra"');
});

test('an option that a form of mock cannot follow is refused', () => {
  const calls = [
    () => mock('./lib/mail.js', () => ({}), { spy: true }),
    () => mock('./lib/mail.js', () => ({}), { deep: true }),
    () => mock('./lib/mail.js', './lib/half-mail.js', { spy: true }),
    () => mock('./lib/mail.js', { strict: 'false' }),
  ];
  for (const call of calls) throws(call, 'LIVESEAM_BAD_ARGUMENT', './lib/mail.js');
});
