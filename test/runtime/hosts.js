// One host of each kind, for projects whose tests are in test/ and use the global `it`.
const { inNode, vitestArgs } = require('../support/vitest');

const jestFiles = (type) => ({
  'package.json': { type, jest: { maxWorkers: 1, transformIgnorePatterns: ['/node_modules/(?!plug/)'] } },
  'babel.config.json': {
    plugins: ['liveseam/babel', ...(type === 'module' ? [] : ['@babel/plugin-transform-modules-commonjs'])],
  },
});

const HOSTS = {
  Mocha: {
    args: (project) => ['--import=liveseam/register', project.bin('mocha'), '--timeout=0', 'test/*.test.js'],
    passed: (count) => `${count} passing`,
  },
  'Jest, CommonJS': {
    files: jestFiles('commonjs'),
    args: (project) => [project.bin('jest')],
    passed: (count) => `${count} passed, ${count} total`,
  },
  'Jest, native ESM': {
    files: jestFiles('module'),
    args: (project) => ['--experimental-vm-modules', project.bin('jest')],
    passed: (count) => `${count} passed, ${count} total`,
  },
  Vitest: {
    files: { 'vitest.config.js': inNode({ test: 'globals: true' }) },
    args: vitestArgs,
    passed: (count) => `${count} passed (${count})`,
  },
};

module.exports = { HOSTS };
