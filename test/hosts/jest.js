const { VM_MODULES, fromMatrix, jestArgs, oldJest } = require('../support');
const {
  AS_UNDER_TSC,
  CANNOT_AWAIT,
  GLOBAL_IT,
  PRESETS_ONLY,
  SET_UP,
  TSCONFIG,
  WITH_PLUGIN,
} = require('./parts');

const config = {
  testMatch: ['**/*.test.?([cm])js?(x)'],
  setupFilesAfterEnv: [SET_UP],
  transform: { '\\.[cm]?jsx?$': 'babel-jest' },
};
const command = (project, files, flags) => jestArgs(project, ['--runTestsByPath', ...files], flags);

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
  args: (project, files) => command(project, files, VM_MODULES),
};

const onJest29 = {
  links: () => oldJest(29),
  matrixOnly: true,
  maxNode: 20,
};

const wrapped = (transform, more) =>
  `module.exports = require('liveseam/jest').withLiveseam(${JSON.stringify({ ...config, transform, ...more })});`;

const afterCompiler = { ...commonJs, matrixOnly: true, maxNode: 20 };

const tsJest = {
  ...afterCompiler,
  name: 'ts-jest',
  links: () => fromMatrix(['ts-jest']),
  files: {
    'package.json': { type: 'commonjs' },
    'tsconfig.json': TSCONFIG,
    'jest.config.js': wrapped({ '\\.c?jsx?$': 'ts-jest' }),
  },
  differs: AS_UNDER_TSC,
};

const SWC = {
  jsc: {
    target: 'es2022',
    parser: { jsx: true, explicitResourceManagement: true },
    transform: { react: { runtime: 'automatic' } },
  },
};

const swcJest = {
  ...afterCompiler,
  name: '@swc/jest',
  links: () => fromMatrix(['@swc/jest']),
  files: {
    'package.json': { type: 'commonjs' },
    'jest.config.js': wrapped({ '\\.c?jsx?$': ['@swc/jest', SWC] }),
  },
};

const swcJestInEsm = {
  ...nativeEsm,
  name: '@swc/jest, native ESM',
  links: swcJest.links,
  files: {
    'jest.config.cjs': wrapped({ '\\.[cm]?jsx?$': ['@swc/jest', SWC] }, { extensionsToTreatAsEsm: ['.jsx'] }),
  },
  matrixOnly: true,
  minNode: 24,
  maxNode: 24,
};

const afterBabelJest = {
  ...afterCompiler,
  name: 'withLiveseam after babel-jest',
  files: {
    ...PRESETS_ONLY,
    'package.json': { type: 'commonjs' },
    'jest.config.js': wrapped(config.transform),
  },
};

const jest27 = {
  ...commonJs,
  name: 'Jest 27',
  links: () => oldJest(27),
  matrixOnly: true,
  maxNode: 20,
  // Its mock functions have no `mock.contexts`.
  differs: {
    "a spy on an object's inherited method keeps this, and leaves no trace":
      "Cannot read properties of undefined (reading '0')",
  },
};

module.exports = [
  { ...commonJs, inFullOn: [20], threeWaysOn: [24] },
  { ...nativeEsm, inFullOn: [24], threeWaysOn: [24], matrixOnly: true },
  tsJest,
  swcJest,
  swcJestInEsm,
  afterBabelJest,
  jest27,
  { ...commonJs, ...onJest29, name: 'Jest 29, CommonJS', isSampled: true },
  {
    ...nativeEsm,
    ...onJest29,
    name: 'Jest 29, native ESM',
    column: 'Jest 29, ESM',
    // It cannot unregister the mock of an ES module, and so cannot load the real one behind it.
    unsupported: {
      'async-factories': 'LIVESEAM_UNSUPPORTED',
      commonjs: 'LIVESEAM_UNSUPPORTED',
      'factory-imports': 'LIVESEAM_MOCK_NOT_READY',
      'fresh-copies': 'LIVESEAM_UNSUPPORTED',
      'set-up': 'LIVESEAM_REAL_NOT_LOADED',
      'stand-ins': 'LIVESEAM_UNSUPPORTED',
    },
  },
];
