// Runners that give each test file a process or a thread of its own.
const { NODE_MAJOR, REGISTER, avaArgs, avaLinks, fromMatrix, nodeTestArgs, tapArgs } = require('../support');
const { PRESETS_ONLY, NODE_TEST, ON_EACH_HOOK_STYLE, SET_UP, runnerWith } = require('./parts');

const common = { column: 'node:test, AVA, tap', files: PRESETS_ONLY, isQuiet: true };

module.exports = [
  {
    ...common,
    name: 'node:test',
    matrixOnly: true,
    inFullOn: [20],
    threeWaysOn: [24],
    runner: NODE_TEST,
    args: (_, files) => nodeTestArgs(['--test-concurrency=2', ...files], [...REGISTER, '--import', SET_UP]),
  },
  {
    ...common,
    name: 'AVA',
    isSampled: true,
    ...ON_EACH_HOOK_STYLE,
    inFullOn: [24],
    links: avaLinks,
    runner: runnerWith(
      "import test from 'ava';",
      'test.serial(name, async (t) => { await body(); t.pass(); })',
    ),
    files: {
      ...PRESETS_ONLY,
      'ava.config.js': `export default {
        nodeArguments: ['--import=liveseam/register'],
        require: ['${SET_UP}'],
        extensions: ${NODE_MAJOR === 20 ? "{ js: true, cjs: true, mjs: true, jsx: 'module' }" : "['js', 'cjs', 'mjs', 'jsx']"},
        timeout: '2m',
      };`,
    },
    args: avaArgs,
  },
  {
    ...common,
    name: 'tap',
    // test/runtime/slow/lifetimes runs it on Node 20 too.
    matrixOnly: true,
    onlyOn: [24],
    // tap takes over a second to start each file.
    isSampled: true,
    links: () => fromMatrix(['tap']),
    runner: runnerWith("import t from 'tap';", 't.test(name, body)'),
    files: {
      ...PRESETS_ONLY,
      '.taprc': {
        'node-arg': ['--import=liveseam/register', `--import=${SET_UP}`],
        // tap's own compiler takes every .jsx file for CommonJS.
        'type-strip-only': true,
        'disable-coverage': true,
        'allow-empty-coverage': true,
        timeout: 120,
      },
    },
    args: tapArgs,
  },
];
