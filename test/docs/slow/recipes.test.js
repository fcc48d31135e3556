// Runs every recipe with the real packages that it names, in one process.
const { basename } = require('node:path');
const { createProject, expectSuccess, jestArgs } = require('../../support');
const { blocksOf, filesIn, readPage } = require('../markdown');

const PAGE = 'docs/recipes.md';

// A recipe may catch the error, so the attempt is printed too.
const NO_NETWORK = `require('node:net').Socket.prototype.connect = () => {
  console.error('A recipe tried to connect');
  throw new Error('No network');
};`;

const blocks = blocksOf(PAGE);
const tests = blocks.filter(({ file }) => !file);

test('every recipe has a test', () => {
  const sections = readPage(PAGE).match(/(?<=^## ).*/gm);
  expect([...new Set(tests.map(({ section }) => section))]).toEqual(sections);
});

test('every recipe passes under Jest, and none opens a connection', async () => {
  const testFiles = Object.fromEntries(
    tests.map(({ line, language, code }) => [`line-${line}.test.${language}`, code]),
  );
  const project = createProject({
    ...filesIn(blocks),
    ...testFiles,
    'no-network.cjs': NO_NETWORK,
    'package.json': {
      liveseam: { unusedMocks: 'error' },
      babel: {
        presets: [
          ['@babel/preset-env', { targets: { node: 'current' } }],
          ['@babel/preset-react', { runtime: 'automatic' }],
        ],
        plugins: ['liveseam/babel'],
      },
    },
  });
  const args = jestArgs(project, ['--json'], ['--require', './no-network.cjs']);
  const { stdout, stderr } = expectSuccess(await project.node(args));
  const passed = JSON.parse(stdout).testResults.filter(({ status }) => status === 'passed');
  expect(passed.map(({ name }) => basename(name)).sort()).toEqual(Object.keys(testFiles).sort());
  expect(stderr).not.toMatch(/tried to connect|LIVESEAM_(?!HIDDEN_DEPENDENCY)/);
});
