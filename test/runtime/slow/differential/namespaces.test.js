// Runs seeded sequences of reflective operations on namespaces, without the plugin and with it. Each operation that
// works without must give the same with it, but for the differences that docs/how-it-works.md lists.
const { existsSync, rmSync } = require('node:fs');
const { REGISTER, VM_MODULES, createProject, jestArgs, mochaArgs, vitestArgs } = require('../../../support');
const { createChance } = require('../../../support/chance');
const { KINDS, OPERATION_NAMES, projectFiles } = require('./namespaces/project');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? 1);
const ROUNDS = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 40);

jest.setTimeout(120_000 + ROUNDS * 2000);

const KEYS = ['LIMIT', 'count', 'run', 'default', 'absent'];

function generateSequences() {
  const { pick } = createChance(SEED);
  return Array.from({ length: ROUNDS }, () => ({
    kind: pick(KINDS),
    steps: Array.from({ length: 24 }, () => [pick(OPERATION_NAMES), pick(KEYS)]),
  }));
}

const babel = (isOn) => ({
  'babel.config.json': {
    presets: [['@babel/preset-env', { targets: { node: '20' } }]],
    plugins: isOn ? ['liveseam/babel'] : [],
  },
});
const NO_TOOLS = { tools: 'undefined', actual: 'import' };

const HOSTS = {
  'Jest, CommonJS': {
    tools: 'jest',
    actual: 'jest.requireActual',
    files: (isOn) => ({ ...babel(isOn), 'package.json': {} }),
    args: (project) => jestArgs(project),
  },
  'Mocha, CommonJS': {
    ...NO_TOOLS,
    actual: 'require',
    files: (isOn) => ({ ...babel(isOn), 'package.json': {} }),
    args: (project) => mochaArgs(project, ['--require=@babel/register', 'all.test.js'], []),
  },
  Vitest: {
    tools: 'vi',
    actual: 'vi.importActual',
    files: (isOn) => ({
      'vitest.config.js': `import { liveseam } from 'liveseam/vite';
        export default { plugins: [${isOn ? 'liveseam()' : ''}], test: { globals: true } };`,
    }),
    args: (project) => vitestArgs(project),
  },
  'Jest, native ESM': {
    ...NO_TOOLS,
    isNative: true,
    files: babel,
    args: (project) => jestArgs(project, [], VM_MODULES),
  },
  Mocha: {
    ...NO_TOOLS,
    isNative: true,
    files: () => ({}),
    args: (project, isOn) => mochaArgs(project, ['all.test.js'], isOn ? REGISTER : []),
  },
};

/** A file that may mock any module in place gets proxies on every host. */
const MOCKS_IN_PLACE = `import { mock } from 'liveseam'; globalThis.later = (path) => mock(path);`;

const WRITES = ['assign', 'define', 'defineGetter', 'delete', 'runnersSpy', 'runnersGetterSpy'];

/** The operations that may come out differently. Each is in the table of docs/how-it-works.md. */
function mayDiffer(name, host, kind, mocksInPlace) {
  const isVitest = name === 'Vitest';
  const isFixed = host.isNative || kind === (isVitest ? 'commonJs' : 'barrel');
  const isCopy = !host.isNative && !isVitest && kind === 'commonJs';
  return [
    ...(isFixed || isCopy || mocksInPlace ? ['clone', 'sameFromRunner'] : []),
    ...(isFixed ? ['configurable', 'closed', 'kind'] : []),
    ...(isCopy ? [...WRITES, 'sameInImporter'] : []),
    ...(isVitest ? ['setter'] : []),
  ];
}

async function run(project, host, sequences, isOn, more) {
  project.write(projectFiles(sequences, host, more));
  rmSync(project.path('results.json'), { force: true });
  const env = { BABEL_DISABLE_CACHE: '1' };
  const { output } = await project.node(host.args(project, isOn), { env, timeout: 100_000 + ROUNDS * 1000 });
  // Not by its status: with or without us, a runner fails at the end to restore its spy on what has been frozen since.
  if (!existsSync(project.path('results.json'))) throw new Error(output);
  return JSON.parse(project.read('results.json'));
}

const withSteps = (sequences, keep) =>
  sequences.map(({ kind, steps }, index) => ({
    kind,
    steps: steps.filter(([operation, key], place) => keep({ kind, operation, key, index, place })),
  }));

/** The first difference in each sequence, since the later ones may only follow from it. */
function differencesIn(sequences, expected, results, isAllowed) {
  return sequences.flatMap(({ kind, steps }, index) => {
    const text = (outcomes, place) => JSON.stringify(outcomes[index][place]);
    const place = steps.findIndex(
      ([operation], each) =>
        'gave' in expected[index][each] &&
        !isAllowed(kind, operation) &&
        text(expected, each) !== text(results, each),
    );
    if (place < 0) return [];
    const done = steps.slice(0, place + 1).map(([operation, key]) => `${operation}(${key})`);
    return `${kind}: ${done.join(' ')}: ${text(results, place)}, and not ${text(expected, place)}`;
  });
}

describe.each(Object.entries(HOSTS))('%s', (name, host) => {
  test.concurrent(`a namespace behaves as it does without the plugin (seed ${SEED})`, async () => {
    // A write that throws without the plugin may succeed with it, or reach further, and change all that follows.
    const reachesFurther = ({ kind, operation, key }) =>
      WRITES.includes(operation) &&
      // Vitest takes a write to a package's default export, and goes on giving the old value.
      (mayDiffer(name, host, kind).includes(operation) ||
        `${name} ${kind} ${key}` === 'Vitest converted default');
    const all = withSteps(generateSequences(), (step) => !reachesFurther(step));
    // The runs differ only in their test file, so a second run in a project finds the modules in its cache.
    const [plain, compiled] = [false, true].map((isOn) => createProject(host.files(isOn)));
    const first = await run(plain, host, all, false);
    const sequences = withSteps(all, ({ index, place }) => 'gave' in first[index][place]);
    const expected = await run(plain, host, sequences, false);
    expect(expected.flat().filter((outcome) => 'gave' in outcome).length).toBeGreaterThan(ROUNDS * 12);

    for (const mocksInPlace of host.isNative ? [false] : [false, true]) {
      const results = await run(compiled, host, sequences, true, mocksInPlace ? MOCKS_IN_PLACE : '');
      const isAllowed = (kind, operation) => mayDiffer(name, host, kind, mocksInPlace).includes(operation);
      const differences = differencesIn(sequences, expected, results, isAllowed);
      expect({ mocksInPlace, differences }).toEqual({ mocksInPlace, differences: [] });
    }
  });
});
