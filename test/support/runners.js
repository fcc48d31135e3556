// How the tests start each runner. Vitest is in vitest.js, and Bun and Deno are in binaries.js.
//
//   await project.node(mochaArgs(project, ['a.test.js']));
//
// Each function gives the arguments for Node. `args` go to the runner, and `flags` to Node itself. Where Liveseam
// is switched on by a flag, that flag is the default: pass `[]` to run without it, or to leave it to a config.
const { NODE_MAJOR } = require('./node-features');
const { fromMatrix, packageFolder } = require('./tools');

const REGISTER = ['--import', 'liveseam/register'];

/** The flags for Jest's native ESM. */
const VM_MODULES = ['--experimental-vm-modules'];

/** A default option, unless `args` has the option that would clash with it. */
const unlessGiven = (args, given, option) => (args.some((arg) => arg.startsWith(given)) ? [] : [option]);

/** Jest runs in one process unless `args` asks for workers. Its cache is the project's own, and so starts empty. */
const jestArgs = (project, args = [], flags = []) => [
  ...flags,
  project.bin('jest'),
  `--cacheDirectory=${project.path('node_modules/.cache/jest')}`,
  ...unlessGiven(args, '--maxWorkers', '--runInBand'),
  ...args,
];

/** Mocha's own limit of two seconds is too short for a test that starts Babel on a busy machine. */
const mochaArgs = (project, args = [], flags = REGISTER) => [
  ...flags,
  project.bin('mocha'),
  ...unlessGiven(args, '--timeout', '--timeout=0'),
  ...args,
];

const jasmineArgs = (project, args = [], flags = REGISTER) => [...flags, project.bin('jasmine'), ...args];

const nodeTestArgs = (args = [], flags = REGISTER) => [...flags, '--test', ...args];

const avaArgs = (project, args = []) => [project.bin('ava'), ...args];

const tapArgs = (project, args = []) => [project.bin('tap'), ...args];

const playwrightArgs = (project, args = []) => [
  project.bin('@playwright/test', 'playwright'),
  'test',
  ...args,
];

/** Links for `createProject` to the latest AVA that runs on this Node. */
const avaLinks = () => fromMatrix(['ava'], NODE_MAJOR === 20 ? 'node-20' : '.');

/** Links for `createProject` to Jest 26, 27 or 29. */
function oldJest(major) {
  const own = fromMatrix(['jest', 'babel-jest', '@jest/globals'], `jest-${major}`);
  if (major > 27) return own;
  // These versions look for their environments from the project, and would find those of a later Jest above it.
  const config = packageFolder('jest-config', packageFolder('jest-cli', own.jest));
  const parts = ['jest-environment-node', 'jest-environment-jsdom'];
  return { ...own, ...Object.fromEntries(parts.map((name) => [name, packageFolder(name, config)])) };
}

module.exports = {
  REGISTER,
  VM_MODULES,
  avaArgs,
  avaLinks,
  jasmineArgs,
  jestArgs,
  mochaArgs,
  nodeTestArgs,
  oldJest,
  playwrightArgs,
  tapArgs,
};
