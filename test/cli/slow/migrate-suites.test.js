// Each suite in `fixtures` passes with its own tool, is converted, and passes again. What a file becomes stands beside
// it as `.after`; one without that must not change. UPDATE_FIXTURES=1 writes those files.
const { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const {
  REGISTER,
  VM_MODULES,
  createProject,
  expectSuccess,
  jestArgs,
  nodeTestArgs,
  vitestArgs,
} = require('../../support');
const { liveseam } = require('../command');

const FIXTURES = join(__dirname, '../fixtures');
const PRESETS = [['@babel/preset-env', { targets: { node: 'current' } }]];

const vitestConfig = (plugins) =>
  `import liveseam from 'liveseam/vite'; export default { plugins: [${plugins}], test: { globals: true } };`;

const SUITES = {
  jest: {
    files: {
      'package.json': { jest: { transform: { '\\.c?js$': 'babel-jest' } } },
      'babel.config.json': { presets: PRESETS },
    },
    switchOn: { 'babel.config.json': { presets: PRESETS, plugins: ['liveseam/babel'] } },
    args: (project) => jestArgs(project),
    passed: /Tests: +(\d+) passed/,
  },
  'jest-esm': {
    switchOn: { 'babel.config.json': { plugins: ['liveseam/babel'] } },
    args: (project) => jestArgs(project, [], VM_MODULES),
    passed: /Tests: +(\d+) passed/,
  },
  vitest: {
    files: { 'vitest.config.js': vitestConfig('') },
    switchOn: { 'vitest.config.js': vitestConfig('liveseam()') },
    args: (project) => vitestArgs(project),
    passed: /Tests +(\d+) passed/,
  },
  node: {
    args: (_, isOn) =>
      nodeTestArgs(['--experimental-test-module-mocks', '--test-reporter=tap'], isOn ? REGISTER : []),
    passed: /# pass (\d+)/,
  },
};

function expectText(file, text, original = '') {
  if (process.env.UPDATE_FIXTURES && text === original) rmSync(file, { force: true });
  else if (process.env.UPDATE_FIXTURES) writeFileSync(file, text);
  expect(text).toBe(existsSync(file) ? readFileSync(file, 'utf8') : original);
}

test.concurrent.each(Object.entries(SUITES))('%s', async (name, { files, switchOn = {}, args, passed }) => {
  const project = createProject(files);
  for (const folder of ['lib', name]) project.copy(join(FIXTURES, folder), folder);
  const tests = readdirSync(join(FIXTURES, name)).filter((file) => /\.test\.c?[jt]s$/.test(file));
  const countPassing = async (isOn) =>
    Number(passed.exec(expectSuccess(await project.node(args(project, isOn))).output)[1]);
  const before = await countPassing(false);
  expect(before).toBeGreaterThanOrEqual(tests.length);

  const { stdout } = expectSuccess(await liveseam(project, 'migrate'));
  expectText(join(FIXTURES, name, 'report.txt'), stdout);
  for (const file of tests) {
    const path = join(FIXTURES, name, file);
    expectText(`${path}.after`, project.read(`${name}/${file}`), readFileSync(path, 'utf8'));
  }
  expect((await liveseam(project, 'migrate', '--dry-run')).stdout).not.toContain('+++');

  project.write(switchOn);
  expect(await countPassing(true)).toBe(before);
});
