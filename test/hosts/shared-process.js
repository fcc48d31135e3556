// Runners that load all test files into one process.
const {
  NODE_MAJOR,
  NO_ISOLATION,
  REGISTER,
  fromMatrix,
  jasmineArgs,
  mochaArgs,
  nodeTestArgs,
} = require('../support');
const {
  AS_UNDER_TSC,
  CANNOT_AWAIT,
  GLOBAL_IT,
  PRESETS_ONLY,
  NODE_TEST,
  ON_EACH_HOOK_STYLE,
  SET_UP,
  TSCONFIG,
  WITH_PLUGIN,
} = require('./parts');

const common = {
  column: 'Mocha, Jasmine',
  runner: GLOBAL_IT,
  files: PRESETS_ONLY,
  isQuiet: true,
  // A package has one instance for all files, so one file's mock must not reach into it.
  unsupported: { 'inside-packages': 'LIVESEAM_UNUSED_MOCK' },
};

const inCommonJs = { column: 'Mocha, CommonJS', unsupported: { ...common.unsupported, ...CANNOT_AWAIT } };

/** Mocha is a link here, and would not find `liveseam/register` by its name. */
const REGISTER_FILE = './node_modules/liveseam/dist/register.js';
const mocharc = { require: [REGISTER_FILE, SET_UP] };
/** Its .mocharc.json switches Liveseam on. */
const command = (project, args) => mochaArgs(project, ['--timeout=60000', ...args], []);
const mocha = {
  ...common,
  name: 'Mocha',
  files: { ...PRESETS_ONLY, '.mocharc.json': mocharc },
  args: command,
};

async function runOnceInWatchMode(project, args) {
  const watcher = project.start(command(project, ['--watch', ...args]));
  const hasEnded = (text) =>
    /waiting for changes/.test(text) || (/Error/.test(text) && !/\d+ passing/.test(text));
  await watcher.waitFor(hasEnded).finally(watcher.stop);
  // Its two streams arrive in no fixed order, so read both to their end.
  const { output } = await watcher.done;
  return { status: /\d+ failing|Error/.test(output) ? 1 : 0, output };
}

const hosts = [
  { ...mocha, inFullOn: [NODE_MAJOR], threeWaysOn: [20, 24], onEveryNode: true },
  {
    ...mocha,
    ...inCommonJs,
    name: 'Mocha, CommonJS',
    matrixOnly: true,
    inFullOn: [24],
    threeWaysOn: [20],
    onEveryNode: true,
    files: { ...mocha.files, 'package.json': { type: 'commonjs' } },
  },
  {
    ...mocha,
    name: 'Mocha, parallel',
    ...ON_EACH_HOOK_STYLE,
    isSampled: true,
    args: (project, files) => command(project, ['--parallel', '--jobs=2', ...files]),
  },
  {
    ...mocha,
    name: 'Mocha, watch, ES modules',
    ...ON_EACH_HOOK_STYLE,
    isSampled: true,
    run: (project, files) => runOnceInWatchMode(project, ['--parallel', '--jobs=2', ...files]),
  },
  {
    ...mocha,
    ...inCommonJs,
    name: 'Mocha, watch, CommonJS',
    ...ON_EACH_HOOK_STYLE,
    isSampled: true,
    files: { ...mocha.files, 'package.json': { type: 'commonjs' } },
    run: runOnceInWatchMode,
  },
  {
    ...common,
    ...inCommonJs,
    name: 'Mocha with @babel/register',
    ...ON_EACH_HOOK_STYLE,
    files: {
      ...WITH_PLUGIN,
      'package.json': { type: 'commonjs' },
      'babel-register.cjs':
        "require('@babel/register')({ extensions: ['.js', '.jsx', '.cjs'], cache: false });",
      '.mocharc.json': { require: ['./babel-register.cjs', SET_UP] },
    },
    args: mocha.args,
  },
  {
    ...common,
    name: 'Jasmine',
    ...ON_EACH_HOOK_STYLE,
    args: (project, files) => jasmineArgs(project, [`--helper=${SET_UP}`, '--seed=4321', ...files]),
  },
  {
    ...common,
    name: 'node:test without isolation',
    minNode: 22,
    runner: NODE_TEST,
    args: (_, files) => nodeTestArgs([NO_ISOLATION, ...files], [...REGISTER, '--import', SET_UP]),
  },
  {
    ...mocha,
    ...inCommonJs,
    name: 'Mocha with ts-node',
    ...ON_EACH_HOOK_STYLE,
    links: () => fromMatrix(['ts-node']),
    files: {
      'package.json': { type: 'commonjs' },
      'tsconfig.json': { ...TSCONFIG, 'ts-node': { transpileOnly: true } },
      '.mocharc.json': { require: [REGISTER_FILE, './node_modules/ts-node/register/index.js', SET_UP] },
    },
    differs: AS_UNDER_TSC,
  },
  {
    ...mocha,
    ...inCommonJs,
    name: 'Mocha with tsx, CommonJS',
    ...ON_EACH_HOOK_STYLE,
    files: {
      'package.json': { type: 'commonjs' },
      'tsconfig.json': TSCONFIG,
      '.mocharc.json': { 'node-option': ['import=tsx', 'import=liveseam/register'], require: [SET_UP] },
    },
  },
];

// Each host, on each version of Node, meets the files in another order.
module.exports = hosts.map((host, index) => ({ ...host, seeds: [NODE_MAJOR * 1_000_003 + index] }));
