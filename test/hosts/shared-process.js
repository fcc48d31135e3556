// Runners that load all test files into one process.
const { IS_MATRIX, NODE_MAJOR } = require('../support');
const { GLOBAL_IT, JSX_ONLY, NODE_TEST, REGISTER, SET_UP, WITH_PLUGIN } = require('./parts');

const common = {
  column: 'Mocha, Jasmine',
  runner: GLOBAL_IT,
  files: JSX_ONLY,
  seeds: IS_MATRIX ? [20250101, 987654321, 1357924680] : [20250101],
  isQuiet: true,
  // A package has one instance for all files, so one file's mock must not reach into it.
  unsupported: { 'inside-packages': 'LIVESEAM_UNUSED_MOCK' },
};

const mocharc = { 'node-option': ['import=liveseam/register'], require: [SET_UP], timeout: 60_000 };
const mocha = {
  ...common,
  name: 'Mocha',
  files: { ...JSX_ONLY, '.mocharc.json': mocharc },
  args: (project, files) => [project.bin('mocha'), ...files],
};

async function runOnceInWatchMode(project, files) {
  const watcher = project.start([project.bin('mocha'), '--watch', ...files]);
  const output = await watcher.waitFor((text) => text.includes('waiting for changes')).finally(watcher.stop);
  return { status: /\d+ failing/.test(output) ? 1 : 0, output };
}

module.exports = [
  mocha,
  {
    ...mocha,
    name: 'Mocha, parallel',
    args: (project, files) => [project.bin('mocha'), '--parallel', '--jobs=2', ...files],
  },
  { ...mocha, name: 'Mocha, watch', seeds: [24681357], matrixOnly: true, run: runOnceInWatchMode },
  {
    ...common,
    name: 'Mocha with @babel/register',
    files: {
      ...WITH_PLUGIN,
      'package.json': { type: 'commonjs' },
      'babel-register.cjs':
        "require('@babel/register')({ extensions: ['.js', '.jsx', '.cjs'], cache: false });",
      '.mocharc.json': { require: ['./babel-register.cjs', SET_UP], timeout: 60_000 },
    },
    args: mocha.args,
  },
  {
    ...common,
    name: 'Jasmine',
    args: (project, files) => [
      ...REGISTER,
      project.bin('jasmine'),
      `--helper=${SET_UP}`,
      '--seed=4321',
      ...files,
    ],
  },
  {
    ...common,
    name: 'node:test without isolation',
    minNode: 22,
    runner: NODE_TEST,
    args: (_, files) => [
      ...[...REGISTER, '--import', SET_UP, '--test'],
      NODE_MAJOR === 22 ? '--experimental-test-isolation=none' : '--test-isolation=none',
      ...files,
    ],
  },
];
