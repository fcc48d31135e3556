import { fn, mock, replace, resetAll, restoreAll, spyOn, unmock } from 'liveseam';
import { eq, untidyTest as test } from '../support/index.js';
import { log } from './lib/audit.js';
import * as bank from './lib/bank.js';
import { report } from './lib/teller.js';

mock('./lib/audit.js', () => ({ log: fn().mockReturnValue('hoisted') }));

const name = spyOn(bank, 'name').mockReturnValue('file');
const shared = fn(() => 'usual').mockReturnValueOnce('first');

let fixture;

/** Runners may shuffle the tests, so each checks that it starts as the first one does. */
async function checkFreshStart() {
  eq([log.mock.calls, name.mock.calls, shared.mock.calls], [[], [], []]);
  eq(report(), [1, 'real', 'file', 'real', 'real', 'hoisted']);
  eq([shared(), shared()], ['first', 'usual']);
  const { lookUp } = await import('./lib/fakes.js');
  eq([lookUp(), lookUp.mock.calls.length], ['from the helper', 1]);
  lookUp.mockReturnValue('from a test');
  fixture ??= { get: fn().mockReturnValue('as made') };
  eq(fixture.get(), 'as made');
  fixture.get.mockReturnValue('from a test');
}

test('spies, replacements and in-place mocks end with their test', async () => {
  await checkFreshStart();
  replace(bank, 'RATE', 2);
  spyOn(bank, 'fee').mockReturnValue('spy');
  spyOn(bank.vault, 'open').mockReturnValue('spy');
  mock('./lib/mail.js', () => ({ send: () => 'mock' }));
  eq(report(), [2, 'spy', 'file', 'spy', 'mock', 'hoisted']);
});

test('what a test tells a longer-lived mock function ends with it', async () => {
  await checkFreshStart();
  log.mockReturnValue('told');
  name.mockReturnValueOnce('once').mockReturnValueOnce('never used');
  shared.mockImplementation(() => 'told');
  eq([...report(), shared()], [1, 'real', 'once', 'real', 'real', 'told', 'told']);
});

test("restoring the file's patches lasts for the test", async () => {
  await checkFreshStart();
  restoreAll();
  resetAll();
  eq([...report(), shared()], [1, 'real', 'real', 'real', 'real', undefined, undefined]);
});

test('an assignment through a namespace, and an unmock, end with their test', async () => {
  await checkFreshStart();
  const namespace = bank;
  namespace.fee = () => 'assigned';
  unmock('./lib/mail.js');
  name.mockRestore();
  eq(report(), [1, 'assigned', 'real', 'real', 'real', 'hoisted']);
});

test('a test that changes nothing starts afresh too', checkFreshStart);
