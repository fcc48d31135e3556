// ../fixtures/suite knows nothing of Liveseam. It is the measure: it passes in CommonJS without the plugin.
const { join } = require('node:path');
const { VM_MODULES, createProject, expectSuccess, jestArgs } = require('../../support');

async function runJest({ folders, esm = false, plugin = true, config = {}, flags = [], files = {} }) {
  const project = createProject({
    'package.json': { type: esm ? 'module' : 'commonjs' },
    'babel.config.json': {
      presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
      plugins: plugin ? ['liveseam/babel'] : [],
    },
    'jest.config.json': {
      setupFilesAfterEnv: ['./set-up.js'],
      moduleNameMapper: { '^@/(.*)$': '<rootDir>/lib/$1.js' },
      ...config,
    },
    ...files,
  });
  project.copy(join(__dirname, '../fixtures/suite/lib'), 'lib');
  project.copy(join(__dirname, '../fixtures/suite/set-up.js'), 'set-up.js');
  for (const folder of folders) project.copy(join(__dirname, '../fixtures', folder));
  const args = jestArgs(project, ['--ci', '--json', ...flags], esm ? VM_MODULES : []);
  const { stdout, output } = await project.node(args);
  if (!stdout.startsWith('{')) throw new Error(output);
  const { numPassedTests, testResults } = JSON.parse(stdout);
  const failures = testResults.filter(({ status }) => status !== 'passed').map(({ message }) => message);
  return { passed: numPassedTests, failures };
}

const ours = { clearMocks: true, restoreMocks: true };

describe('a suite written for Jest alone', () => {
  test.each([
    ['without the plugin', false],
    ['with the plugin', true],
  ])('passes in CommonJS %s', async (_, plugin) => {
    expect(await runJest({ folders: ['suite', 'commonjs'], plugin })).toEqual({ passed: 16, failures: [] });
  });

  test('passes unchanged in native ESM', async () => {
    expect(await runJest({ folders: ['suite'], esm: true })).toEqual({ passed: 14, failures: [] });
  });
});

describe('our API beside Jest', () => {
  test('in CommonJS', async () => {
    expect(await runJest({ folders: ['ours'], config: ours })).toEqual({ passed: 6, failures: [] });
  });

  test('in native ESM', async () => {
    const result = await runJest({ folders: ['ours', 'native'], esm: true, config: ours });
    // Jest's mapper rejects every native import of a path that leads nowhere.
    expect(result).toEqual({
      passed: 8,
      failures: [expect.stringMatching(/LIVESEAM_UNSUPPORTED.*moduleNameMapper.*@\/generated/)],
    });
  });

  test('with automock: true', async () => {
    const result = await runJest({ folders: ['automock'], config: { automock: true } });
    expect(result).toEqual({ passed: 1, failures: [] });
  });
});

test('a finished file leaves nothing in memory, and no spy for the next one', async () => {
  const again = { 'again.test.js': "import './leaves-spies.test.js';" };
  const result = await runJest({ folders: ['leaks'], flags: ['--detectLeaks'], files: again });
  expect(result).toEqual({ passed: 2, failures: [] });
});

test("another build of Liveseam changes the key of Jest's cache", async () => {
  const project = createProject({
    'package.json': {},
    'babel.config.json': { plugins: ['liveseam/babel'] },
    'key.js': `const options = { config: { cwd: __dirname, rootDir: __dirname }, configString: '' };
console.log(require('babel-jest').createTransformer().getCacheKey('', __filename, options));`,
  });
  const key = async () => expectSuccess(await project.node(['key.js'])).stdout;
  const [first, again] = [await key(), await key()];
  const bundle = 'node_modules/liveseam/dist/liveseam-babel.js';
  project.write({ [bundle]: project.read(bundle).replace(/build-\w{12}/, 'build-another') });
  expect(again).toBe(first);
  expect(await key()).not.toBe(first);
});
