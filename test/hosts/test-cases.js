// Declares a host's tests. They are in no `describe` block, because Jest overlaps concurrent tests only within one.
const {
  IS_SHORT_STEP,
  NODE_MAJOR,
  expectSuccess,
  onEveryNode,
  withoutExperimentalNotices,
} = require('../support');
const { features, sampleOf } = require('./features');
const { TIME_LIMIT, runCases, runCasesThreeWays } = require('./run-cases');

/** Those of Jest with the Babel plugin alone, of `deno test --parallel` and of a bundle, which the cases do not avoid. */
const EXPECTED_WARNINGS =
  /Jest cannot see that|Under Deno's --parallel|before its hoisted\(\) can set a global/;

const declare = (host, title, body) => test.concurrent(`${host.name} ${title}`, body, TIME_LIMIT + 10_000);

const runsHere = ({ minNode = 0, maxNode = Infinity, onlyOn = [NODE_MAJOR] }) =>
  onlyOn.includes(NODE_MAJOR) && minNode <= NODE_MAJOR && NODE_MAJOR <= maxNode;

const runsThreeWays = (host) => !IS_SHORT_STEP && host.threeWaysOn?.includes(NODE_MAJOR);

const supportedBy = ({ unsupported = {} }) => features.filter(({ name }) => !(name in unsupported));

/** The features that need no options, and so can share one run. */
const sharingOneRun = (host) => supportedBy(host).filter(({ options }) => !options);

const filesOf = (covered) => covered.flatMap((feature) => feature.files);

function expectToPass({ differs = {}, isQuiet }, result, covered) {
  const tests = covered.flatMap((feature) => feature.tests);
  const differing = Object.entries(differs)
    .filter(([name]) => tests.includes(name))
    .map(([name, text]) => `${name}: ${text}`);
  if (result.failed.length !== differing.length || differing.length === 0) expectSuccess(result);
  expect(result.failed.sort()).toEqual(differing.sort());
  expect(result.passed.sort()).toEqual(tests.filter((name) => !(name in differs)).sort());
  const warnings = withoutExperimentalNotices(result.output).match(/^.*(Warning:|\[LIVESEAM_).*$/gm) ?? [];
  if (isQuiet) expect(warnings.filter((line) => !EXPECTED_WARNINGS.test(line))).toEqual([]);
}

function testCasesOn(host) {
  if (!runsHere(host)) return;
  const { unsupported = {}, seeds = [undefined], inFullOn = [20, 24] } = host;
  const isSampled = host.isSampled || !inFullOn.includes(NODE_MAJOR);

  // The three runs of `testCacheStatesOn` take the same sample, so a fourth would show nothing new.
  const isCoveredThere = isSampled && host.matrixOnly && runsThreeWays(host);
  for (const seed of isCoveredThere ? [] : seeds) {
    const order = seed === undefined ? '' : `, shuffled with seed ${seed}`;
    const covered = isSampled ? sharingOneRun(host).map(sampleOf) : sharingOneRun(host);
    const title = `passes ${isSampled ? 'a file' : 'every test'} of every supported feature${order}`;
    declare(host, host.onEveryNode ? onEveryNode(title) : title, async () =>
      expectToPass(host, await runCases(host, filesOf(covered), seed), covered),
    );
  }

  for (const { name, files, tests, options } of supportedBy(host).filter(({ options }) => options)) {
    declare(host, `passes every test of ${name}`, async () => {
      const { passed } = expectSuccess(await runCases(host, files, seeds[0], options));
      expect(passed.sort()).toEqual(tests.toSorted());
    });
  }

  // Each unsupported feature needs a run of its own, so these are tried only where the host runs in full.
  if (!inFullOn.includes(NODE_MAJOR)) return;

  for (const [name, told] of Object.entries(unsupported)) {
    declare(host, `does not support ${name}, and tells the user ${told}`, async () => {
      const { files, tests, options } = features.find((feature) => feature.name === name);
      const { output, passed } = await runCases(host, files, undefined, options);
      expect(output).toContain(told);
      expect(passed.length).toBeLessThan(tests.length);
    });
  }
}

function testCacheStatesOn(host) {
  if (!runsHere(host) || !runsThreeWays(host)) return;
  declare(host, 'passes a file of every supported feature, cold, warm and uncached', async () => {
    const covered = sharingOneRun(host).map(sampleOf);
    for (const result of await runCasesThreeWays(host, filesOf(covered), host.seeds?.[0]))
      expectToPass(host, result, covered);
  });
}

module.exports = { testCacheStatesOn, testCasesOn };
