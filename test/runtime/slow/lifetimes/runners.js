// Each runner's words for a suite, what it can do, and how to run it in shuffled order.
const {
  NODE_MAJOR,
  NO_ISOLATION,
  VM_MODULES,
  fromMatrix,
  oldJest,
  ...commands
} = require('../../../support');
const { WITH_PLUGIN } = require('../../../hosts/parts');
const { inBrowser, inNode, vitest5, vitestArgs } = require('../../../support/vitest');
const { HOOKS } = require('./trees');

const TIME_LIMIT = 40;
const ENDINGS = ['passes', 'fails', 'is skipped', 'times out'];
const EVERYTHING = { blocks: true, topHooks: HOOKS, concurrency: true, endings: [...ENDINGS, 'is retried'] };
/** Where files share a process, a hook for each test at the top of one file runs for the tests of all. */
const FOR_ALL = ['beforeAll', 'afterAll'];

const asyncFunction = (body) => `async function (t) { ${body} }`;
const arrow = (body) => `async () => { ${body} }`;
const limitOf = ({ ending }) => (ending === 'times out' ? TIME_LIMIT : 20_000);
const skipped = ({ ending }, word) => (ending === 'is skipped' ? word : '');
const shortHook = (hook) => hook.replace('All', '');
const plainBlock = ({ name }, contents) => `describe('${name}', () => {\n${contents}\n});`;

const globalWords = { block: plainBlock, hook: (hook, body) => `${hook}(${arrow(body)});` };

const mocha = {
  name: 'Mocha',
  can: { ...EVERYTHING, topHooks: FOR_ALL, concurrency: false },
  words: {
    block: plainBlock,
    hook: (hook, body) => `${shortHook(hook)}(${arrow(body)});`,
    test: (test, body) =>
      `it${skipped(test, '.skip')}('${test.name}', ${arrow(body)}).timeout(${limitOf(test)}).retries(${Number(test.ending === 'is retried')});`,
  },
  args: (project, files) => commands.mochaArgs(project, files),
};

const jasmine = {
  name: 'Jasmine',
  can: { ...mocha.can, endings: ENDINGS },
  words: {
    ...globalWords,
    test: (test, body) => `${skipped(test, 'x')}it('${test.name}', ${arrow(body)}, ${limitOf(test)});`,
  },
  args: (project, files, seed) => commands.jasmineArgs(project, [`--seed=${seed}`, ...files]),
};

const nodeTest = {
  name: 'node:test',
  can: { ...EVERYTHING, subtests: true, endings: ENDINGS },
  words: {
    imports: "import { after, afterEach, before, beforeEach, describe, it } from 'node:test';",
    block: ({ name, isConcurrent }, contents) =>
      `describe('${name}', { concurrency: ${isConcurrent} }, () => {\n${contents}\n});`,
    hook: mocha.words.hook,
    test: (test, body) =>
      `it${skipped(test, '.skip')}('${test.name}', { timeout: ${limitOf(test)} }, ${asyncFunction(body)});`,
    subtest: (name, body) => `await t.test('${name}', ${asyncFunction(body)});`,
  },
  args: (_, files) => commands.nodeTestArgs(files),
};

/** A failed test is retried too, and passes or fails as before. So only retried tests fail here. */
const jestWithRetries = {
  name: 'Jest',
  can: { ...EVERYTHING, endings: ['is skipped', 'is retried', 'passes'] },
  words: {
    ...globalWords,
    imports: 'jest.retryTimes(1);',
    test: (test, body) =>
      `it${test.isConcurrent ? '.concurrent' : ''}${skipped(test, '.skip')}.each([[]])('${test.name}', ${arrow(body)}, ${limitOf(test)});`,
  },
  files: WITH_PLUGIN,
  type: 'commonjs',
  args: (project, files, seed) => commands.jestArgs(project, ['--randomize', `--seed=${seed}`, ...files]),
};
const jestWithFailures = {
  ...jestWithRetries,
  can: { ...EVERYTHING, concurrency: 'without hooks', endings: ENDINGS },
  words: { ...jestWithRetries.words, imports: '' },
};
const oldJestInOrder = {
  ...jestWithFailures,
  can: { ...jestWithFailures.can, concurrency: false },
  args: (project, files) => commands.jestArgs(project, files),
  onlyOn: 20,
};

const vitest = {
  name: 'Vitest 4 without isolation',
  can: EVERYTHING,
  words: {
    ...globalWords,
    imports: "import { afterAll, afterEach, beforeAll, beforeEach, describe, it } from 'vitest';",
    test(test, body) {
      const { isConcurrent: concurrent, ending } = test;
      const options = { concurrent, timeout: limitOf(test), retry: Number(ending === 'is retried') };
      return `it${skipped(test, '.skip')}.each([[]])('${test.name}', ${JSON.stringify(options)}, ${arrow(body)});`;
    },
  },
  files: { 'vitest.config.js': inNode({ test: 'isolate: false, fileParallelism: false,' }) },
  args: (project, files, seed) => [
    ...vitestArgs(project, files),
    '--sequence.shuffle',
    `--sequence.seed=${seed}`,
  ],
};

const ava = {
  name: 'AVA',
  can: { topHooks: HOOKS, concurrency: true, endings: ENDINGS },
  words: {
    imports: "import test from 'ava';",
    hook: (hook, body) => `test.${shortHook(hook)}(${arrow(body)});`,
    test: (test, body) =>
      `test${test.isConcurrent ? '' : '.serial'}${skipped(test, '.skip')}('${test.name}', ${asyncFunction(`t.timeout(${limitOf(test)}); ${body} t.pass();`)});`,
  },
  files: {
    'ava.config.js': "export default { nodeArguments: ['--import=liveseam/register'], timeout: '2m' };",
  },
  links: commands.avaLinks,
  args: (project, files) => commands.avaArgs(project, files),
};

const tap = {
  name: 'tap',
  can: { topHooks: ['beforeEach', 'afterEach'], subtests: true, endings: ENDINGS },
  words: {
    imports: "import t from 'tap';",
    startsAtOnce: true,
    hook: (hook, body) => `t.${hook}(${arrow(body)});`,
    test: (test, body) =>
      `t.test('${test.name}', { skip: ${test.ending === 'is skipped'}, timeout: ${limitOf(test)} }, ${asyncFunction(body)});`,
    subtest: nodeTest.words.subtest,
  },
  files: { '.taprc': { 'node-arg': ['--import=liveseam/register'], 'disable-coverage': true } },
  links: () => fromMatrix(['tap']),
  args: (project, files) => commands.tapArgs(project, files),
};

module.exports = [
  mocha,
  {
    ...mocha,
    name: 'Mocha, parallel',
    can: { ...mocha.can, topHooks: HOOKS },
    onlyOn: 20,
    args: (project, files) => [...mocha.args(project, files), '--parallel', '--jobs=2'],
  },
  jasmine,
  {
    ...jasmine,
    name: 'Jasmine, parallel',
    can: { ...jasmine.can, topHooks: [] },
    onlyOn: 20,
    args: (project, files) => commands.jasmineArgs(project, ['--parallel=2', ...files]),
  },
  nodeTest,
  {
    ...nodeTest,
    name: 'node:test without isolation',
    can: { ...nodeTest.can, topHooks: FOR_ALL },
    onlyOn: 24,
    args: (project, files) => [NO_ISOLATION, ...nodeTest.args(project, files)],
  },
  { ...jestWithRetries, name: 'Jest, with retries', can: { ...jestWithRetries.can, concurrency: false } },
  jestWithFailures,
  {
    ...jestWithFailures,
    name: 'Jest, native ESM',
    type: 'module',
    onlyOn: 24,
    args: (...args) => [...VM_MODULES, ...jestWithRetries.args(...args)],
  },
  {
    ...oldJestInOrder,
    name: 'Jest 29',
    links: () => oldJest(29),
  },
  { ...oldJestInOrder, name: 'Jest 27', links: () => oldJest(27) },
  { ...vitest, onlyOn: 20 },
  { ...vitest, name: 'Vitest 5', files: { 'vitest.config.js': inNode({}) }, links: vitest5, onlyOn: 24 },
  {
    ...vitest,
    name: 'Vitest 5 in Chromium',
    // With no async context, a test that goes on after its timeout reaches the next one, and gets a warning.
    can: { ...EVERYTHING, concurrency: false, endings: ['passes', 'fails', 'is skipped', 'is retried'] },
    files: NODE_MAJOR === 24 && {
      'vitest.config.js': inBrowser({ test: 'fileParallelism: false,' }),
      'report.js': 'export const report = (line) => console.log(line);',
    },
    links: vitest5,
    onlyOn: 24,
  },
  ava,
  tap,
];
