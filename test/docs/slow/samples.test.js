// Runs the samples of the pages that share the API page's modules. A block that names no file is a test file.
const { basename } = require('node:path');
const { REGISTER, VM_MODULES, createProject, expectSuccess, jestArgs } = require('../../support');
const { blocksOf, filesIn, sampleModules } = require('../markdown');

const PAGES = ['docs/api.md', 'docs/lifetimes.md', 'docs/migration.md', 'docs/troubleshooting.md'];

const blocks = PAGES.flatMap(blocksOf);
const options = blocks.filter(({ section }) => section === 'Plugin options');
const commands = blocks.filter(({ language }) => language === 'sh');
const samples = blocks.filter((block) => !options.includes(block) && !commands.includes(block));
const testsWith = (autoRestore) =>
  Object.fromEntries(
    samples
      .filter(({ file, section }) => !file && (section === 'autoRestore') === autoRestore)
      .map(({ page, line, language, code }) => [`${basename(page, '.md')}-${line}.test.${language}`, code]),
  );

test.concurrent.each([
  ['CommonJS', 'commonjs', [], false],
  ['native ESM', 'module', VM_MODULES, false],
  ['CommonJS with autoRestore', 'commonjs', [], true],
])('every sample passes under Jest in %s', async (_, type, flags, autoRestore) => {
  const tests = testsWith(autoRestore);
  const project = createProject({
    ...filesIn(samples),
    ...tests,
    'babel.config.json': {
      presets: [['@babel/preset-env', { targets: { node: 'current' } }]],
      plugins: ['liveseam/babel'],
    },
    'package.json': {
      type,
      liveseam: { internals: ['tickets.js'], autoRestore },
      babel: { overrides: [{ test: './*.ts', presets: ['@babel/preset-typescript'] }] },
      jest: { extensionsToTreatAsEsm: ['.ts'] },
    },
  });
  const args = jestArgs(project, ['--json'], flags);
  const { stdout } = expectSuccess(await project.node(args, { env: { LIVESEAM_UNUSED_MOCKS: 'error' } }));
  const passed = JSON.parse(stdout).testResults.filter(({ status }) => status === 'passed');
  expect(passed.map(({ name }) => basename(name)).sort()).toEqual(Object.keys(tests).sort());
});

test.concurrent('the sample of plugin options does what the page says', async () => {
  const project = createProject({
    ...sampleModules(),
    ...filesIn(options),
    'generated/table.js': '',
    'unused.test.js': `
      import { test } from 'node:test';
      import { mock } from 'liveseam';
      import './generated/table.js';
      mock('./gateway.js', () => ({}));
      test('passes', () => {});`,
  });
  const args = [...REGISTER, 'unused.test.js'];
  const { status, output } = await project.node(args, { env: { DEBUG: 'liveseam' } });
  expect(output).toMatch(/table\.js.*"exclude"/);
  expect(output).toContain('LIVESEAM_UNUSED_MOCK');
  expect(status).toBe(1);
});
