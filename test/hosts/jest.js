const { fromMatrix } = require('../support');
const { CANNOT_AWAIT, GLOBAL_IT, SET_UP, WITH_PLUGIN } = require('./parts');

const config = {
  testMatch: ['**/*.test.?([cm])js?(x)'],
  setupFilesAfterEnv: [SET_UP],
  transform: { '\\.[cm]?jsx?$': 'babel-jest' },
  cacheDirectory: '<rootDir>/node_modules/.cache/jest',
};
const command = (project, files) => [project.bin('jest'), '--runInBand', '--runTestsByPath', ...files];

const commonJs = {
  name: 'Jest, CommonJS',
  column: 'Jest, CommonJS',
  unsupported: CANNOT_AWAIT,
  runner: GLOBAL_IT,
  files: { ...WITH_PLUGIN, 'package.json': { type: 'commonjs' }, 'jest.config.json': config },
  args: command,
  isQuiet: true,
};

const nativeEsm = {
  name: 'Jest, native ESM',
  column: 'Jest, ESM',
  runner: GLOBAL_IT,
  files: { ...WITH_PLUGIN, 'jest.config.json': { ...config, extensionsToTreatAsEsm: ['.jsx'] } },
  args: (project, files) => ['--experimental-vm-modules', ...command(project, files)],
};

const onJest29 = {
  links: () => fromMatrix(['jest', 'babel-jest', '@jest/globals'], 'jest-29'),
  matrixOnly: true,
  maxNode: 20,
};

module.exports = [
  { ...commonJs, threeWaysOn: [24] },
  { ...nativeEsm, threeWaysOn: [24], matrixOnly: true },
  { ...commonJs, ...onJest29, name: 'Jest 29, CommonJS' },
  {
    ...nativeEsm,
    ...onJest29,
    name: 'Jest 29, native ESM',
    column: 'Jest 29, ESM',
    // It cannot unregister the mock of an ES module, and so cannot load the real one behind it.
    unsupported: {
      'async-factories': 'LIVESEAM_UNSUPPORTED',
      commonjs: 'LIVESEAM_UNSUPPORTED',
      'fresh-copies': 'LIVESEAM_UNSUPPORTED',
      'set-up': 'LIVESEAM_REAL_NOT_LOADED',
      'stand-ins': 'LIVESEAM_UNSUPPORTED',
    },
  },
];
