const {
  IS_MATRIX,
  IS_SHORT_STEP,
  NODE_MAJOR,
  expectSuccess,
  onEveryNode,
  withoutExperimentalNotices,
} = require('../support');
const { features, sampleOf } = require('./features');
const hosts = require('./index');
const { TIME_LIMIT, runCases, runCasesThreeWays } = require('./run-cases');

/** Those of Jest with the Babel plugin alone, of `deno test --parallel` and of a bundle, which the cases do not avoid. */
const EXPECTED_WARNINGS =
  /Jest cannot see that|Under Deno's --parallel|before its hoisted\(\) can set a global/;

jest.setTimeout(TIME_LIMIT + 10_000);

const runsHere = ({ matrixOnly, minNode = 0, maxNode = Infinity, onlyOn = [NODE_MAJOR] }) =>
  (matrixOnly ? IS_MATRIX : !process.env.LIVESEAM_TEST_SLOW_ONLY) &&
  onlyOn.includes(NODE_MAJOR) &&
  minNode <= NODE_MAJOR &&
  NODE_MAJOR <= maxNode;

describe.each(hosts.filter(runsHere).map((host) => [host.name, host]))('%s', (_, host) => {
  const { unsupported = {}, differs = {}, seeds = [undefined], inFullOn = [20, 24] } = host;
  const isSampled = host.isSampled || !inFullOn.includes(NODE_MAJOR);
  const supported = features.filter(({ name, options }) => !(name in unsupported) && !options);
  const withOptions = features.filter(({ name, options }) => !(name in unsupported) && options);

  function expectToPass(result, covered) {
    const tests = covered.flatMap((feature) => feature.tests);
    const differing = Object.entries(differs)
      .filter(([name]) => tests.includes(name))
      .map(([name, text]) => `${name}: ${text}`);
    if (result.failed.length !== differing.length || differing.length === 0) expectSuccess(result);
    expect(result.failed.sort()).toEqual(differing.sort());
    expect(result.passed.sort()).toEqual(tests.filter((name) => !(name in differs)).sort());
    const warnings = withoutExperimentalNotices(result.output).match(/^.*(Warning:|\[LIVESEAM_).*$/gm) ?? [];
    if (host.isQuiet) expect(warnings.filter((line) => !EXPECTED_WARNINGS.test(line))).toEqual([]);
  }

  const filesOf = (covered) => covered.flatMap((feature) => feature.files);

  for (const seed of seeds) {
    const order = seed === undefined ? '' : `, shuffled with seed ${seed}`;
    const covered = isSampled ? supported.map(sampleOf) : supported;
    const title = `passes ${isSampled ? 'a file' : 'every test'} of every supported feature${order}`;
    test.concurrent(host.onEveryNode ? onEveryNode(title) : title, async () =>
      expectToPass(await runCases(host, filesOf(covered), seed), covered),
    );
  }

  if (!IS_SHORT_STEP && host.threeWaysOn?.includes(NODE_MAJOR)) {
    test.concurrent('passes a file of every supported feature, cold, warm and uncached', async () => {
      const covered = supported.map(sampleOf);
      for (const result of await runCasesThreeWays(host, filesOf(covered), seeds[0]))
        expectToPass(result, covered);
    });
  }

  for (const { name, files, tests, options } of withOptions) {
    test.concurrent(`passes every test of ${name}`, async () => {
      const { passed } = expectSuccess(await runCases(host, files, seeds[0], options));
      expect(passed.sort()).toEqual(tests.toSorted());
    });
  }

  // Each unsupported feature needs a run of its own, so these are tried only where the host runs in full.
  if (!inFullOn.includes(NODE_MAJOR)) return;

  for (const [name, told] of Object.entries(unsupported)) {
    test.concurrent(`does not support ${name}, and tells the user ${told}`, async () => {
      const { files, tests, options } = features.find((feature) => feature.name === name);
      const { output, passed } = await runCases(host, files, undefined, options);
      expect(output).toContain(told);
      expect(passed.length).toBeLessThan(tests.length);
    });
  }
});
