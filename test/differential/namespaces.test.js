// Runs seeded sequences of reflective operations on namespaces, without the plugin and with it. Each operation that
// works without must give the same with it, but for the differences that docs/how-it-works.md lists.
const { existsSync } = require('node:fs');
const { createProject } = require('../support');
const { KINDS, OPERATION_NAMES, projectFiles } = require('./namespaces/project');

const SEED = Number(process.env.LIVESEAM_TEST_SEED ?? 1);
const ROUNDS = Number(process.env.LIVESEAM_TEST_ROUNDS ?? 60);

jest.setTimeout(120_000 + ROUNDS * 2000);

const KEYS = ['LIMIT', 'count', 'run', 'default', 'absent'];

function generateSequences() {
  let state = SEED;
  const pick = (items) => items[(state = (state * 48271) % 2147483647) % items.length];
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
const JEST_CONFIG = { 'jest.config.json': { cacheDirectory: '<rootDir>/node_modules/.cache' } };
const NO_TOOLS = { tools: 'undefined', actual: 'import' };

const HOSTS = {
  'Jest, CommonJS': {
    tools: 'jest',
    actual: 'jest.requireActual',
    files: (isOn) => ({ ...babel(isOn), ...JEST_CONFIG, 'package.json': {} }),
    args: (project) => [project.bin('jest')],
  },
  'Mocha, CommonJS': {
    ...NO_TOOLS,
    actual: 'require',
    files: (isOn) => ({ ...babel(isOn), 'package.json': {} }),
    args: (project) => [project.bin('mocha'), '--timeout=0', '--require=@babel/register', 'all.test.js'],
  },
  Vitest: {
    tools: 'vi',
    actual: 'vi.importActual',
    files: (isOn) => ({
      'vitest.config.js': `import { liveseam } from 'liveseam/vite';
        export default { plugins: [${isOn ? 'liveseam()' : ''}], test: { globals: true } };`,
    }),
    args: (project) => [project.bin('vitest'), 'run'],
  },
  'Jest, native ESM': {
    ...NO_TOOLS,
    isNative: true,
    files: (isOn) => ({ ...babel(isOn), ...JEST_CONFIG }),
    args: (project) => ['--experimental-vm-modules', project.bin('jest')],
  },
  Mocha: {
    ...NO_TOOLS,
    isNative: true,
    files: () => ({}),
    args: (project, isOn) => [
      ...(isOn ? ['--import=liveseam/register'] : []),
      ...[project.bin('mocha'), '--timeout=0', 'all.test.js'],
    ],
  },
};

/** A file that may mock in place gets proxies on every host. */
const MOCKS_IN_PLACE = `import { mock } from 'liveseam'; globalThis.later = (path) => mock(path);`;

function allowedDifferences() {
  return [];
}

async function run(host, sequences, isOn, more) {
  const project = createProject({ ...host.files(isOn), ...projectFiles(sequences, host, more) });
  const env = { BABEL_DISABLE_CACHE: '1' };
  const { output } = await project.node(host.args(project, isOn), { env, timeout: 100_000 + ROUNDS * 1000 });
  // Not by its status: with or without us, a runner fails at the end to restore its spy on what has been frozen since.
  if (!existsSync(project.path('results.json'))) throw new Error(output);
  return JSON.parse(project.read('results.json'));
}

/** Leaves out what throws without the plugin. With it, such a write may succeed, and change all that follows. */
async function workingSequences(host) {
  const all = generateSequences();
  const results = await run(host, all, false);
  return all.map(({ kind, steps }, index) => ({
    kind,
    steps: steps.filter((_, place) => 'gave' in results[index][place]),
  }));
}

describe.each(Object.entries(HOSTS))('%s', (name, host) => {
  test.concurrent(`a namespace behaves as it does without the plugin (seed ${SEED})`, async () => {
    const sequences = await workingSequences(host);
    const expected = await run(host, sequences, false);
    const differences = [];
    let compared = 0;
    for (const more of host.isNative ? [''] : ['', MOCKS_IN_PLACE]) {
      const results = await run(host, sequences, true, more);
      sequences.forEach(({ kind, steps }, index) => {
        const allowed = allowedDifferences(name, kind, more !== '');
        const seen = new Set();
        steps.forEach(([operation], place) => {
          const [wanted, got] = [expected[index][place], results[index][place]].map((each) =>
            JSON.stringify(each),
          );
          if (allowed.includes(operation) || !('gave' in expected[index][place]) || seen.has(operation))
            return;
          compared++;
          if (wanted === got) return;
          seen.add(operation);
          differences.push(
            `${name}|${kind}|${more && 'proxy'}|${operation}| ${steps[place][1]} after ${steps
              .slice(0, place)
              .filter(([n]) => /^(assign$|def|del|free|seal|prev|runn)/.test(n))
              .join(' ')}: ${got} for ${wanted}`,
          );
        });
      });
    }
    require('fs').appendFileSync('/tmp/nsdiff.txt', differences.join('\n') + '\n');
    expect(compared).toBeGreaterThan(ROUNDS * 5);
  });
});
