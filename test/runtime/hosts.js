// One host of each kind, for projects whose tests are in test/ and use the global `it`.
const { VM_MODULES, inNode, jestArgs, mochaArgs, vitestArgs } = require('../support');

const jestFiles = (type) => ({
  'package.json': { type, jest: { transformIgnorePatterns: ['/node_modules/(?!plug/)'] } },
  'babel.config.json': {
    plugins: ['liveseam/babel', ...(type === 'module' ? [] : ['@babel/plugin-transform-modules-commonjs'])],
  },
});

const HOSTS = {
  Mocha: {
    args: (project) => mochaArgs(project, ['test/*.test.js']),
    passed: (count) => `${count} passing`,
  },
  'Jest, CommonJS': {
    files: jestFiles('commonjs'),
    args: jestArgs,
    passed: (count) => `${count} passed, ${count} total`,
  },
  'Jest, native ESM': {
    files: jestFiles('module'),
    args: (project) => jestArgs(project, [], VM_MODULES),
    passed: (count) => `${count} passed, ${count} total`,
  },
  Vitest: {
    files: { 'vitest.config.js': inNode({ test: 'globals: true' }) },
    args: vitestArgs,
    passed: (count) => `${count} passed (${count})`,
  },
};

module.exports = { HOSTS };
