// Generated values through each way of mocking, compared with the real value and with Jest's and Vitest's own tools.
// For a longer run: LIVESEAM_TEST_MATRIX=1 LIVESEAM_TEST_SEED=7 LIVESEAM_TEST_ROUNDS=200 npx jest differential/values
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('../../../support');
const {
  notMocked,
  notRestored,
  summarise,
  unlikeBothOthers,
  unlikeTheRealValue,
} = require('./values/compare');
const { DOCUMENTED } = require('./values/documented');
const { filesFor, generateSamples } = require('./values/generate');
const { OURS, THEIRS, TIME_LIMIT, observeIn } = require('./values/runs');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? 1);
const ROUNDS = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 20);
if (!Number.isInteger(SEED) || !Number.isInteger(ROUNDS) || ROUNDS < 1)
  throw new Error('Set LIVESEAM_TEST_SEED to a whole number, and LIVESEAM_TEST_ROUNDS to one above zero.');

const samples = generateSamples(SEED, ROUNDS);
const files = filesFor(samples);

expect.extend({
  toBeNoFindings: (findings) => ({
    pass: findings.length === 0,
    message: () => `With seed ${SEED} and ${ROUNDS} rounds:\n\n${summarise(findings).join('\n\n')}`,
  }),
});

const undocumented = (findings) =>
  findings.filter((finding) => !DOCUMENTED.some(({ covers }) => covers(finding)));

const seen = {};
beforeAll(async () => {
  const runs = Object.entries({ ...OURS, ...THEIRS });
  await Promise.all(runs.map(async ([name, run]) => (seen[name] = await observeIn(run, files))));
}, TIME_LIMIT);

test('the real values behave alike under both runners', () => {
  expect(seen.plainJest.real).toHaveLength(samples.length);
  expect(seen.plainJest.real).toEqual(seen.plainVitest.real);
});

describe.each(Object.keys(OURS))('under %s', (runner) => {
  test('spies that call through and partial mocks behave as the real value', () => {
    expect(undocumented(unlikeTheRealValue(samples, seen[runner], seen.plainVitest.real))).toBeNoFindings();
  });

  test('restoring brings back the same value and descriptor', () => {
    expect(notRestored(samples, seen[runner])).toBeNoFindings();
  });

  test('no method or accessor of an automock stays real', () => {
    expect(undocumented(notMocked(samples, seen[runner]))).toBeNoFindings();
  });

  test('where Jest and Vitest agree, we agree or the docs say otherwise', () => {
    const findings = unlikeBothOthers(samples, seen[runner], seen.plainJest, seen.plainVitest);
    expect(undocumented(findings)).toBeNoFindings();
  });
});

test('the docs list each difference that is let through', () => {
  const docs = readFileSync(join(ROOT, 'docs', 'api.md'), 'utf8').replace(/\s+/g, ' ');
  expect(DOCUMENTED.map(({ quote }) => quote).filter((quote) => !docs.includes(quote))).toEqual([]);
});
