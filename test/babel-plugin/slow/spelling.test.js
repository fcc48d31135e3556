// How a file is spelt changes no result: the shared cases pass with other names, comments, strings and layout.
// For a longer run: LIVESEAM_TEST_MATRIX=1 LIVESEAM_TEST_SEED=7 LIVESEAM_TEST_ROUNDS=12 npx jest spelling
const hosts = require('../../hosts');
const { features } = require('../../hosts/features');
const { TIME_LIMIT, runCases } = require('../../hosts/run-cases');
const { createChance } = require('../../support/chance');
const { varyCases } = require('../support/vary-spelling');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? 1);
const ROUNDS = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 2);

/** Each runs all files in one process, which is quick. The rounds take them in turn. */
const HOSTS = ['Mocha', 'Mocha, CommonJS', 'Vitest 4 without isolation'];

jest.setTimeout(TIME_LIMIT);

const rounds = Array.from({ length: ROUNDS }, (_, round) => [HOSTS[round % HOSTS.length], round]);

test.each(rounds)(
  `under %s, the cases pass in another spelling (seed ${SEED}, round %i)`,
  async (name, round) => {
    const host = hosts.find((each) => each.name === name);
    const covered = features.filter((feature) => !feature.options && !host.unsupported?.[feature.name]);
    const varied = varyCases(createChance(SEED * 1000 + round));
    const { passed, failed, output } = await runCases(
      { ...host, files: { ...host.files, ...varied } },
      covered.flatMap(({ files }) => files),
    );
    expect(failed).toEqual([]);
    if (passed.length === 0) throw new Error(output);
    expect(passed.sort()).toEqual(covered.flatMap(({ tests }) => tests).sort());
  },
);
